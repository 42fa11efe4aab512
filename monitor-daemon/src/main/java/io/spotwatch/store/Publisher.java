package io.spotwatch.store;

import java.io.IOException;

/** Where the outbox is delivered to. Used by the courier's thread. */
public interface Publisher {
  /** The far end took a look at an event and will not have it; others may still get through. */
  final class RefusedException extends Exception {
    private static final long serialVersionUID = 1L;

    public RefusedException(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /**
   * Returns once the event and its evidence have been acknowledged.
   *
   * @throws IOException if nothing can be delivered for now
   */
  void deliver(Outbox.Entry entry) throws IOException, RefusedException, InterruptedException;

  /** Breaks a delivery in progress. Any thread may call it. */
  default void close() {}
}
