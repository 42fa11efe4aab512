package io.spotwatch.ledger;

import java.io.IOException;
import java.util.List;

/** Where the outbox goes. Used by the {@link OutboxRelay}'s thread. */
public interface Publisher {
  /** The far end will not have this one event, but may take others. */
  final class RecordRefusedException extends Exception {
    private static final long serialVersionUID = 1L;

    public RecordRefusedException(String message, Throwable cause) {
      super(message, cause);
    }
  }

  /** The far end takes no event of this kind for now, but may take other kinds. */
  final class TopicRefusedException extends Exception {
    private static final long serialVersionUID = 1L;

    public TopicRefusedException(String message) {
      super(message);
    }
  }

  /**
   * Returns once the event and its evidence have been acknowledged.
   *
   * @throws IOException if nothing can be published for now
   */
  void publish(Outbox.Entry entry)
      throws IOException, RecordRefusedException, TopicRefusedException, InterruptedException;

  /** Says which are likely to be published next, in order. */
  default void expect(List<Outbox.Entry> entries) {}

  /** Breaks off a publication in progress. Any thread may call it. */
  default void close() {}
}
