package io.spotwatch.source;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.io.InputException;
import io.spotwatch.io.Secrets;
import io.spotwatch.time.Clock;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A source that cannot be paused or replayed, and that reconnects until it is closed. */
abstract class LiveSource implements Source {
  private static final Logger LOG = LoggerFactory.getLogger(LiveSource.class);
  private static final long FIRST_WAIT_MILLIS = 500;
  private static final long LONGEST_WAIT_MILLIS = 15_000;
  private static final long HEALTHY_NANOS = TimeUnit.SECONDS.toNanos(10);

  /** An open device or stream. */
  interface Connection {
    PcmFormat format();

    /** Waits for audio and returns how many bytes came, at least one. */
    int read(byte[] buffer) throws IOException;

    /** Breaks a read in progress. Any thread may call it, more than once. */
    void close();
  }

  private final Map<AudioInput, InputSelector> ports;
  private final Duration jitter;
  private final CountDownLatch closed = new CountDownLatch(1);
  private volatile @Nullable Connection connection;
  private volatile long lastReadNanos;
  private volatile boolean stalled;

  /** {@code jitter} is how long this kind of source may be late without having lost anything. */
  LiveSource(Map<AudioInput, InputSelector> ports, Duration jitter) {
    this.ports = ports;
    this.jitter = jitter;
  }

  abstract Connection connect() throws IOException;

  abstract Duration stallTimeout();

  @Override
  public String name() {
    return ports.keySet().stream().map(AudioInput::channel).collect(Collectors.joining("+"));
  }

  @Override
  public void run() throws InterruptedException {
    Map<LiveFeedWriter, InputSelector> inputs = new LinkedHashMap<>();
    ports.forEach((port, side) -> inputs.put(new LiveFeedWriter(port, Clock.SYSTEM, jitter), side));
    long waitMillis = FIRST_WAIT_MILLIS;
    String lastReason = "";
    try {
      while (closed.getCount() > 0) {
        long began = System.nanoTime();
        String reason = listen(inputs);
        if (closed.getCount() == 0) {
          return;
        }
        boolean wasHealthy = lastReadNanos - began > HEALTHY_NANOS;
        if (wasHealthy || !reason.equals(lastReason)) {
          LOG.warn("No audio: {}. Trying again until it returns.", reason);
        }
        lastReason = reason;
        inputs.keySet().forEach(input -> input.disconnected(reason));
        waitMillis = wasHealthy ? FIRST_WAIT_MILLIS : Math.min(LONGEST_WAIT_MILLIS, 2 * waitMillis);
        for (long left = waitMillis;
            left > 0 && !closed.await(Math.min(left, 1000), TimeUnit.MILLISECONDS);
            left -= 1000) {
          inputs.keySet().forEach(LiveFeedWriter::idle);
        }
      }
    } finally {
      inputs.keySet().forEach(LiveFeedWriter::end);
    }
  }

  @Override
  public void watch() {
    Connection open = connection;
    if (open != null && System.nanoTime() - lastReadNanos > stallTimeout().toNanos()) {
      stalled = true;
      open.close();
    }
  }

  @Override
  public void close() {
    closed.countDown();
    Connection open = connection;
    if (open != null) {
      open.close();
    }
  }

  /** Delivers one connection's audio, and returns why it ended. */
  private String listen(Map<LiveFeedWriter, InputSelector> inputs) {
    List<PcmConverter> converters = new ArrayList<>();
    stalled = false;
    lastReadNanos = System.nanoTime();
    Connection open = null;
    try {
      open = connect();
      connection = open;
      PcmFormat format = open.format();
      inputs.forEach(
          (input, side) -> {
            input.connected();
            converters.add(new PcmConverter(format, side, input));
          });
      byte[] buffer = new byte[format.sampleRate() / 10 * format.frameBytes()];
      while (closed.getCount() > 0) {
        int count = open.read(buffer);
        lastReadNanos = System.nanoTime();
        for (int i = 0; i < converters.size(); i++) {
          converters.get(i).write(buffer, 0, count);
        }
      }
      return "stopped";
    } catch (IOException failure) {
      return stalled
          ? "nothing arrived for " + stallTimeout().toSeconds() + " s"
          : Secrets.redact(InputException.explain(failure));
    } finally {
      connection = null;
      if (open != null) {
        open.close();
      }
    }
  }
}
