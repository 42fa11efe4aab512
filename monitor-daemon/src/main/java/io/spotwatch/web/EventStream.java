package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.concurrent.Wakeup;
import io.spotwatch.concurrent.Worker;
import io.spotwatch.event.Detection;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Throttle;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** Server-sent events: each detection and signal, as it is stored. A listener holds no thread. */
public final class EventStream implements Worker {
  private static final int MAX_LISTENERS = 32;

  /** A listener that falls further behind than this is disconnected, and so finds out. */
  private static final int BACKLOG = 1000;

  private static final Duration HEARTBEAT = Duration.ofSeconds(5);
  private static final byte[] COMMENT = ":\n\n".getBytes(UTF_8);

  private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();
  private final Wakeup wakeup = new Wakeup();
  private final Throttle heartbeats;

  public EventStream(Clock clock) {
    heartbeats = new Throttle(clock, HEARTBEAT);
  }

  /** Queues a detection or a signal for every listener, and never waits. */
  public void publish(Object event) {
    if (!listeners.isEmpty()) {
      String type =
          event instanceof Signal signal ? signal.type().replaceAll("\\W", "") : Detection.TYPE;
      byte[] message = ("event: " + type + "\ndata: " + Json.write(event) + "\n\n").getBytes(UTF_8);
      listeners.forEach(listener -> listener.add(message));
      wakeup.signal();
    }
  }

  @Override
  public Duration step() {
    if (heartbeats.tryAcquire()) {
      listeners.forEach(listener -> listener.add(COMMENT));
    }
    listeners.removeIf(listener -> !listener.write());
    return HEARTBEAT;
  }

  @Override
  public Wakeup wakeup() {
    return wakeup;
  }

  @Override
  public void close() {
    listeners.forEach(listener -> listener.ended.complete(null));
  }

  void serve(Context request) throws IOException {
    if (listeners.size() >= MAX_LISTENERS) {
      throw new HttpResponseException(
          503,
          "There are "
              + MAX_LISTENERS
              + " listeners already; close some, or read the Kafka topics");
    }
    request
        .contentType("text/event-stream; charset=utf-8")
        .header("Cache-Control", "no-store")
        .header("X-Accel-Buffering", "no");
    Listener listener = new Listener(request.res().getOutputStream());
    request.future(
        () -> {
          listener.add(COMMENT);
          listeners.add(listener);
          listener.out.setWriteListener(listener);
          return listener.ended;
        });
  }

  private final class Listener implements WriteListener {
    private final ServletOutputStream out;
    private final BlockingQueue<byte[]> messages = new ArrayBlockingQueue<>(BACKLOG);
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private volatile boolean isAsync;
    private volatile boolean isBroken;
    private boolean isFlushed = true;

    Listener(ServletOutputStream out) {
      this.out = out;
    }

    @Override
    public void onWritePossible() {
      isAsync = true;
      wakeup.signal();
    }

    @Override
    public void onError(Throwable hungUp) {
      isBroken = true;
      wakeup.signal();
    }

    void add(byte[] message) {
      if (!messages.offer(message)) {
        isBroken = true;
      }
    }

    /** Writes what the connection takes without waiting. Returns false once it has ended. */
    boolean write() {
      try {
        while (isAsync && !isBroken && !(isFlushed && messages.isEmpty()) && out.isReady()) {
          byte[] message = messages.poll();
          isFlushed = message == null;
          if (isFlushed) {
            out.flush();
          } else {
            out.write(message);
          }
        }
      } catch (IOException hungUp) {
        isBroken = true;
      }
      if (isBroken) {
        ended.complete(null);
      }
      return !isBroken;
    }
  }
}
