package io.spotwatch.app.cli.support;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandleProxies;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.MethodType;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import org.slf4j.LoggerFactory;

/** SIGTERM, SIGINT and SIGHUP as requests that a command takes up on its own thread. */
public final class Signals {
  private final Semaphore news = new Semaphore(0);
  private final AtomicBoolean reloadWanted = new AtomicBoolean();
  private volatile boolean starting;
  private volatile boolean stopping;

  /** What to do on SIGHUP. */
  @FunctionalInterface
  public interface Reload {
    void run() throws InterruptedException;
  }

  /** Takes over the signals. Until then they end the process at once, as they do in any JVM. */
  public static Signals trap() {
    Signals signals = new Signals();
    for (String name : List.of("TERM", "INT", "HUP")) {
      handle(name, () -> signals.receive(name));
    }
    return signals;
  }

  public boolean isStopping() {
    return stopping;
  }

  /** Returns when asked to stop. */
  public void awaitStop(Reload onHangUp) throws InterruptedException {
    while (!stopping) {
      news.acquire();
      if (!stopping && reloadWanted.getAndSet(false)) {
        onHangUp.run();
      }
    }
  }

  /** Asks for a stop as SIGTERM would. Any thread may call it. */
  public void requestStop() {
    stopping = true;
    news.release();
  }

  /** Runs a start-up that a request to stop cuts short, by ending the process. */
  public <T> T unlessStopped(Callable<T> startUp) throws Exception {
    starting = true;
    try {
      return startUp.call();
    } finally {
      starting = false;
    }
  }

  private void receive(String name) {
    if (name.equals("HUP")) {
      reloadWanted.set(true);
    } else {
      stopping = true;
    }
    if (stopping && starting) {
      // Nothing has been heard yet, and whatever is stored survives any kind of end.
      System.exit(0);
    }
    news.release();
  }

  /** By reflection, because the compiler warns of sun.misc.Signal, which has no replacement. */
  private static void handle(String name, Runnable action) {
    try {
      Class<?> signal = Class.forName("sun.misc.Signal");
      Class<?> handler = Class.forName("sun.misc.SignalHandler");
      MethodHandle run =
          MethodHandles.publicLookup()
              .findVirtual(Runnable.class, "run", MethodType.methodType(void.class))
              .bindTo(action);
      Object proxy =
          MethodHandleProxies.asInterfaceInstance(
              handler, MethodHandles.dropArguments(run, 0, signal));
      signal
          .getMethod("handle", signal, handler)
          .invoke(null, signal.getConstructor(String.class).newInstance(name), proxy);
    } catch (ReflectiveOperationException unsupported) {
      LoggerFactory.getLogger(Signals.class).debug("SIG{} cannot be handled on this system", name);
    }
  }
}
