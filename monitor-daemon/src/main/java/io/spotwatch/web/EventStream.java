package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import jakarta.servlet.ServletOutputStream;
import jakarta.servlet.WriteListener;
import java.io.IOException;
import java.time.Duration;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Server-sent events: each detection and signal, as it is stored. A listener holds no thread. */
public final class EventStream implements Worker {
  private static final int MAX_LISTENERS_PER_CALLER = 32;

  /** A listener that falls further behind than this is disconnected, and so finds out. */
  private static final int BACKLOG = 1000;

  private static final Duration HEARTBEAT = Duration.ofSeconds(5);
  private static final String COMMENT = ":\n\n";

  private final Set<Listener> listeners = ConcurrentHashMap.newKeySet();
  private final Wakeup wakeup = new Wakeup();
  private final Throttle heartbeats;

  public EventStream(Clock clock) {
    heartbeats = new Throttle(clock, HEARTBEAT);
  }

  /** Queues a detection or a signal for every listener, and never waits. */
  public void publish(Object event) {
    if (!listeners.isEmpty()) {
      listeners.forEach(listener -> listener.add(event));
      wakeup.signal();
    }
  }

  @Override
  public Duration step() {
    if (heartbeats.tryAcquire()) {
      listeners.forEach(listener -> listener.add(COMMENT));
      listeners.stream()
          .filter(listener -> !listener.isAllowed.getAsBoolean())
          .forEach(listener -> listener.isBroken = true);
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

  void serve(Context request, View view) throws IOException {
    if (listeners.stream().filter(other -> other.view.caller().equals(view.caller())).count()
        >= MAX_LISTENERS_PER_CALLER) {
      throw new HttpResponseException(
          503,
          "This token has "
              + MAX_LISTENERS_PER_CALLER
              + " listeners already; close some, or read the Kafka topics");
    }
    request
        .contentType("text/event-stream; charset=utf-8")
        .header("Cache-Control", "no-store")
        .header("X-Accel-Buffering", "no");
    Listener listener =
        new Listener(request.res().getOutputStream(), view, AccessGuard.validityOf(request));
    request.future(
        () -> {
          listener.add(COMMENT);
          listeners.add(listener);
          listener.out.setWriteListener(listener);
          return listener.ended;
        });
  }

  private static String format(Object event) {
    String type =
        event instanceof Signal signal ? signal.type().replaceAll("\\W", "") : Detection.TYPE;
    return "event: " + type + "\ndata: " + Json.write(event) + "\n\n";
  }

  private final class Listener implements WriteListener {
    private final ServletOutputStream out;
    private final View view;
    private final BooleanSupplier isAllowed;
    private final BlockingQueue<Object> messages = new ArrayBlockingQueue<>(BACKLOG);
    private final CompletableFuture<@Nullable Void> ended = new CompletableFuture<>();
    private volatile boolean isAsync;
    private volatile boolean isBroken;
    private boolean isFlushed = true;

    Listener(ServletOutputStream out, View view, BooleanSupplier isAllowed) {
      this.view = view;
      this.isAllowed = isAllowed;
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

    /** Takes an event, or a comment. */
    void add(Object message) {
      if (!messages.offer(message)) {
        isBroken = true;
      }
    }

    /** Writes what the connection takes without waiting. Returns false once it has ended. */
    boolean write() {
      try {
        while (isAsync && !isBroken && !(isFlushed && messages.isEmpty()) && out.isReady()) {
          Object message = messages.poll();
          isFlushed = message == null;
          if (message == null) {
            out.flush();
          } else {
            out.write(
                (message instanceof String comment
                        ? comment
                        : view.event(message).map(EventStream::format).orElse(""))
                    .getBytes(UTF_8));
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
