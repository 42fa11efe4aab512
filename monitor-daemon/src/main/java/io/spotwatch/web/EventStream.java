package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.event.Detection;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** Server-sent events: each detection and signal, as it is stored. */
final class EventStream {
  /** Each listener holds one of the server's threads. */
  private static final int MAX_LISTENERS = 32;

  private static final int BACKLOG = 1000;
  private static final long HEARTBEAT_SECONDS = 5;

  private final Set<BlockingQueue<Object>> listeners = ConcurrentHashMap.newKeySet();

  /** A listener that has fallen too far behind is dropped, and so finds out. */
  void publish(Object event) {
    listeners.removeIf(queue -> !queue.offer(event));
  }

  void serve(Context request) throws InterruptedException {
    if (listeners.size() >= MAX_LISTENERS) {
      throw new HttpResponseException(
          503,
          "There are "
              + MAX_LISTENERS
              + " listeners already; close some, or read the Kafka topics");
    }
    BlockingQueue<Object> queue = new ArrayBlockingQueue<>(BACKLOG);
    listeners.add(queue);
    request
        .contentType("text/event-stream; charset=utf-8")
        .header("Cache-Control", "no-store")
        .header("X-Accel-Buffering", "no");
    try {
      OutputStream out = request.res().getOutputStream();
      for (Object event = null;
          listeners.contains(queue);
          event = queue.poll(HEARTBEAT_SECONDS, TimeUnit.SECONDS)) {
        String type =
            event instanceof Signal signal ? signal.type().replaceAll("\\W", "") : Detection.TYPE;
        out.write(
            (event == null ? ":\n\n" : "event: " + type + "\ndata: " + Json.write(event) + "\n\n")
                .getBytes(UTF_8));
        out.flush();
      }
    } catch (IOException hungUp) {
      // That is how a stream ends.
    } finally {
      listeners.remove(queue);
    }
  }

  void close() {
    List<BlockingQueue<Object>> open = List.copyOf(listeners);
    listeners.clear();
    open.forEach(queue -> queue.offer(""));
  }
}
