package io.spotwatch.base.concurrent;

import java.io.IOException;
import java.util.concurrent.Callable;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/** Lets a worker wait for several calls to a server at once. Its threads end when they are idle. */
public final class SideCalls {
  /** One that has been started. */
  public static final class Call<T extends @Nullable Object> {
    private final Future<T> future;

    private Call(Future<T> future) {
      this.future = future;
    }

    public T await() throws IOException, InterruptedException {
      try {
        return future.get();
      } catch (ExecutionException failed) {
        throw failed.getCause() instanceof IOException trouble
            ? trouble
            : new IOException(failed.getCause());
      }
    }

    /** Spares it if it has not begun. */
    public void cancel() {
      future.cancel(false);
    }
  }

  private final ThreadPoolExecutor pool;

  public SideCalls(String name, int atOnce) {
    pool =
        new ThreadPoolExecutor(
            atOnce,
            atOnce,
            10,
            TimeUnit.SECONDS,
            new LinkedBlockingQueue<>(),
            task -> Threads.daemon(name, task));
    pool.allowCoreThreadTimeOut(true);
  }

  public <T extends @Nullable Object> Call<T> start(Callable<T> call) {
    return new Call<>(pool.submit(call));
  }

  /** For one whose end nobody waits for. */
  public void detach(Runnable call) {
    pool.execute(call);
  }
}
