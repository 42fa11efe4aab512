package io.spotwatch.ingest.live;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.Source;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * A source that cannot be paused or replayed, and that reconnects until it is closed. Losing the
 * signal is the channel's state, not a failure of the worker.
 */
abstract class LiveSource implements Source {
  private static final Logger LOG = LoggerFactory.getLogger(LiveSource.class);
  private static final Duration FIRST_WAIT = Duration.ofMillis(500);
  private static final Duration LONGEST_WAIT = Duration.ofSeconds(15);

  /** A connection that lasts this long starts the back-off afresh. */
  private static final Duration HEALTHY_AFTER = Duration.ofSeconds(10);

  /** An open device or stream. */
  interface Connection {
    /** Waits for what comes next, and writes it to the feeds. */
    void read() throws IOException;

    /** How long a read may take before it is broken. */
    Duration patience();

    /** Why a read had to be broken. */
    default String explainStall() {
      return "nothing arrived for " + patience().toSeconds() + " s";
    }

    /** Breaks a read in progress. Any thread may call it, more than once. */
    void close();

    /** Settles the audio that it holds, once it is closed and no read is in progress. */
    void finish();
  }

  private final String name;
  private final List<LiveFeed> feeds;
  private final Clock clock;
  private volatile @Nullable Connection connection;
  private volatile boolean stalled;
  private volatile boolean interrupted;
  private Deadline connectAt;
  private boolean wasHealthy;
  private int failures;
  private String lastReason = "";

  LiveSource(List<LiveFeed> feeds, Clock clock) {
    this(
        feeds.stream().map(feed -> feed.input().channel()).collect(Collectors.joining("+")),
        feeds,
        clock);
  }

  LiveSource(String name, List<LiveFeed> feeds, Clock clock) {
    this.name = name;
    this.feeds = feeds;
    this.clock = clock;
    connectAt = clock.deadlineIn(Duration.ZERO);
  }

  /**
   * It must not wait, because only a connection that has been returned can be broken.
   *
   * @param failures how many connections in a row have come to nothing
   */
  abstract Connection connect(int failures) throws IOException;

  /** Hears why a connection has ended. */
  void disconnected(String reason) {}

  /** For how long the source keeps the audio that is missed while there is no connection. */
  Duration memory() {
    return Duration.ZERO;
  }

  @Override
  public String name() {
    return name;
  }

  @Override
  public Duration step() {
    Connection open = connection;
    if (open == null && !connectAt.hasPassed()) {
      feeds.forEach(feed -> feed.idle(memory()));
      return Collections.min(List.of(connectAt.remaining(), Duration.ofSeconds(1)));
    }
    try {
      if (open == null) {
        begin();
      } else {
        open.read();
        wasHealthy = wasHealthy || connectAt.plus(HEALTHY_AFTER).hasPassed();
      }
    } catch (IOException failure) {
      disconnect(
          stalled && open != null
              ? open.explainStall()
              : Secrets.redact(InputException.explain(failure)));
    } catch (RuntimeException bug) {
      disconnect("the source failed; see the log");
      throw bug;
    }
    return AGAIN;
  }

  @Override
  public Policy policy() {
    Connection open = connection;
    return open == null ? Policy.DEFAULT : Policy.DEFAULT.withPatience(open.patience());
  }

  @Override
  public void breakStall() {
    stalled = true;
    closeConnection();
  }

  @Override
  public void interrupt() {
    interrupted = true;
    closeConnection();
  }

  @Override
  public void close() {
    endConnection();
    feeds.forEach(feed -> feed.feed().setFlow(Feed.Flow.ENDED));
  }

  private void begin() throws IOException {
    MDC.put(Threads.CHANNEL, name);
    stalled = false;
    wasHealthy = false;
    connection = connect(failures);
    if (interrupted) {
      closeConnection();
    }
  }

  private void disconnect(String reason) {
    endConnection();
    if (interrupted) {
      return;
    }
    if (wasHealthy || !reason.equals(lastReason)) {
      LOG.warn("No audio: {}. Trying again until it returns.", reason);
    }
    lastReason = reason;
    disconnected(reason);
    failures = wasHealthy ? 0 : failures + 1;
    Duration wait = FIRST_WAIT.multipliedBy(1 << Math.min(failures, 5));
    connectAt = clock.deadlineIn(Collections.min(List.of(LONGEST_WAIT, wait)));
    for (LiveFeed feed : feeds) {
      feed.input().down(reason);
      feed.input().count(AudioInput.Fault.RECONNECT);
    }
  }

  private void endConnection() {
    Connection open = connection;
    connection = null;
    if (open != null) {
      open.close();
      open.finish();
    }
  }

  private void closeConnection() {
    Connection open = connection;
    if (open != null) {
      open.close();
    }
  }
}
