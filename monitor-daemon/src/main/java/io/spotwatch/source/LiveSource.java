package io.spotwatch.source;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.io.Secrets;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Deadline;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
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
    PcmFormat format();

    /** Waits for audio and returns how many bytes came, at least one. */
    int read(byte[] buffer) throws IOException;

    /** Breaks a read in progress. Any thread may call it, more than once. */
    void close();
  }

  private final String name;
  private final Clock clock;
  private final Map<LiveFeedWriter, InputSelector> writers = new LinkedHashMap<>();
  private final List<PcmConverter> converters = new ArrayList<>();
  private volatile @Nullable Connection connection;
  private volatile boolean stalled;
  private volatile boolean interrupted;
  private byte[] buffer = new byte[0];
  private Deadline connectAt;
  private boolean wasHealthy;
  private Duration wait = FIRST_WAIT;
  private String lastReason = "";

  /** {@code jitter} is how long this kind of source may be late without having lost anything. */
  LiveSource(Map<AudioInput, InputSelector> inputs, Duration jitter, Clock clock) {
    this.clock = clock;
    name = inputs.keySet().stream().map(AudioInput::channel).collect(Collectors.joining("+"));
    inputs.forEach((input, side) -> writers.put(new LiveFeedWriter(input, clock, jitter), side));
    connectAt = clock.deadlineIn(Duration.ZERO);
  }

  abstract Connection connect() throws IOException;

  abstract Duration stallTimeout();

  @Override
  public String name() {
    return name;
  }

  @Override
  public Duration step() {
    Connection open = connection;
    if (open == null && !connectAt.hasPassed()) {
      writers.keySet().forEach(LiveFeedWriter::idle);
      return Collections.min(List.of(connectAt.remaining(), Duration.ofSeconds(1)));
    }
    try {
      if (open == null) {
        begin();
      } else {
        read(open);
      }
    } catch (IOException failure) {
      disconnect(
          stalled
              ? "nothing arrived for " + stallTimeout().toSeconds() + " s"
              : Secrets.redact(InputException.explain(failure)));
    } catch (RuntimeException bug) {
      disconnect("the source failed; see the log");
      throw bug;
    }
    return AGAIN;
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(stallTimeout());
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
    closeConnection();
    writers.keySet().forEach(LiveFeedWriter::end);
  }

  private void begin() throws IOException {
    MDC.put(Threads.CHANNEL, name);
    stalled = false;
    wasHealthy = false;
    Connection open = connect();
    connection = open;
    converters.clear();
    writers.forEach(
        (writer, side) -> {
          writer.connected();
          converters.add(new PcmConverter(open.format(), side, writer));
        });
    buffer = new byte[open.format().sampleRate() / 10 * open.format().frameBytes()];
  }

  private void read(Connection open) throws IOException {
    int count = open.read(buffer);
    wasHealthy = wasHealthy || connectAt.plus(HEALTHY_AFTER).hasPassed();
    for (int i = 0; i < converters.size(); i++) {
      converters.get(i).write(buffer, 0, count);
    }
  }

  private void disconnect(String reason) {
    closeConnection();
    connection = null;
    if (interrupted) {
      return;
    }
    if (wasHealthy || !reason.equals(lastReason)) {
      LOG.warn("No audio: {}. Trying again until it returns.", reason);
    }
    lastReason = reason;
    wait = wasHealthy ? FIRST_WAIT : Collections.min(List.of(LONGEST_WAIT, wait.multipliedBy(2)));
    connectAt = clock.deadlineIn(wait);
    writers.keySet().forEach(writer -> writer.disconnected(reason));
  }

  private void closeConnection() {
    Connection open = connection;
    if (open != null) {
      open.close();
    }
  }
}
