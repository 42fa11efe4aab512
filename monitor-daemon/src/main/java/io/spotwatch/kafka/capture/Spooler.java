package io.spotwatch.kafka.capture;

import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.search.Search;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;

/** Takes the channels' audio from their rings into the spool. */
public final class Spooler implements Worker {
  private final Spool spool;
  private final MeterRegistry meters;
  private final Clock clock;
  private final Wakeup wakeup = new Wakeup();
  private final List<CaptureChannel> channels = new CopyOnWriteArrayList<>();

  public Spooler(Spool spool, MeterRegistry meters, Clock clock) {
    this.spool = spool;
    this.meters = meters;
    this.clock = clock;
    Gauge.builder("spotwatch.capture.spool.bytes", spool, Spool::unsentBytes)
        .description("Audio waiting on disk for the broker")
        .register(meters);
    FunctionCounter.builder(
            "spotwatch.capture.spool.dropped.seconds",
            spool,
            full -> Samples.FORMAT.seconds(full.droppedBytes()))
        .description("Audio dropped from a full or damaged spool")
        .register(meters);
  }

  /** Adds a channel, for a source to feed. It goes when the source releases it. */
  public synchronized AudioInput add(String id) {
    CaptureChannel channel = new CaptureChannel(id, wakeup::signal, meters, clock);
    channels.add(channel);
    Gauge.builder("spotwatch.capture.up", () -> named(id).anyMatch(CaptureChannel::isUp) ? 1 : 0)
        .description("1 while the channel's source delivers")
        .tag("channel", id)
        .register(meters);
    return channel;
  }

  /** Audio that cannot be written is lost and counted, because a live source cannot wait. */
  @Override
  public Duration step() throws IOException {
    IOException failure = null;
    for (CaptureChannel channel : channels) {
      try {
        channel.drain(spool::add);
      } catch (IOException cause) {
        failure = cause;
      }
      if (channel.isSpent()) {
        remove(channel);
      }
    }
    if (failure != null) {
      throw new IOException(
          "STORAGE ALARM: audio is lost because the spool cannot be written ("
              + InputException.describe(failure)
              + "); free some space in the data folder",
          failure);
    }
    return Duration.ofMillis(200);
  }

  @Override
  public Policy policy() {
    return Policy.VITAL.withLongestBackOff(Duration.ofMillis(200));
  }

  @Override
  public Wakeup wakeup() {
    return wakeup;
  }

  /** Spools what the closed sources left. */
  @Override
  public void close() throws IOException {
    try (spool) {
      step();
    }
  }

  /** A channel that was taken out of the configuration must not look down for ever. */
  private synchronized void remove(CaptureChannel channel) {
    channels.remove(channel);
    if (named(channel.channel()).findAny().isEmpty()) {
      Search.in(meters).tag("channel", channel.channel()).meters().forEach(meters::remove);
    }
  }

  private Stream<CaptureChannel> named(String id) {
    return channels.stream().filter(channel -> channel.channel().equals(id));
  }
}
