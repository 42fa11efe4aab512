package io.spotwatch.source;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.io.Secrets;
import io.spotwatch.time.Clock;
import io.spotwatch.time.Deadline;
import java.io.IOException;
import java.time.Duration;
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
    /** Waits until the format is known. It is called once, first. */
    PcmFormat open() throws IOException;

    /** Waits for what comes next. */
    Piece next() throws IOException;

    /** Breaks a read in progress. Any thread may call it, more than once. */
    void close();
  }

  private final String name;
  private final Clock clock;
  private final Map<LiveFeedWriter, InputSelector> writers = new LinkedHashMap<>();
  private final Map<LiveFeedWriter, PcmConverter> converters = new LinkedHashMap<>();
  private volatile @Nullable Connection connection;
  private volatile boolean stalled;
  private volatile boolean interrupted;
  private Deadline connectAt;
  private boolean wasHealthy;
  private Duration wait = FIRST_WAIT;
  private String lastReason = "";

  LiveSource(Map<AudioInput, InputSelector> inputs, Clock clock) {
    this.clock = clock;
    name = inputs.keySet().stream().map(AudioInput::channel).collect(Collectors.joining("+"));
    inputs.forEach((input, side) -> writers.put(new LiveFeedWriter(input, clock), side));
    connectAt = clock.deadlineIn(Duration.ZERO);
  }

  /** It must not wait, because only a connection that has been returned can be broken. */
  abstract Connection connect() throws IOException;

  /** How long the source may be late without having lost anything. */
  abstract Duration jitter();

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
    if (interrupted) {
      open.close();
    }
    PcmFormat format = open.open();
    for (InputSelector input : writers.values()) {
      input.requireIn(format);
    }
    writers.keySet().forEach(writer -> writer.connected(jitter()));
    restartConverters(format);
  }

  private void read(Connection open) throws IOException {
    Piece piece = open.next();
    wasHealthy = wasHealthy || connectAt.plus(HEALTHY_AFTER).hasPassed();
    if (piece instanceof Piece.Pcm pcm) {
      converters.forEach(
          (writer, converter) ->
              writer.inOneBatch(() -> converter.write(pcm.bytes(), 0, pcm.length())));
    } else if (piece instanceof Piece.Jump jump) {
      converters.values().forEach(PcmConverter::finish);
      writers.keySet().forEach(writer -> writer.jumped(jump.micros()));
      restartConverters(converters.values().iterator().next().format());
    }
  }

  private void restartConverters(PcmFormat format) {
    writers.forEach(
        (writer, input) -> converters.put(writer, new PcmConverter(format, input, writer)));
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
