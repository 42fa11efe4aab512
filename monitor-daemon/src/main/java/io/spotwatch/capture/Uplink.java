package io.spotwatch.capture;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.FunctionCounter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.kafka.audio.PcmHeaders;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.Follower;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.source.AudioInput;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes channels' audio into the spool on one thread, and from there to the topic on another. */
public final class Uplink {
  private static final Logger LOG = LoggerFactory.getLogger(Uplink.class);
  private static final int BATCH_SLICES = 100;
  private static final double BYTES_PER_SECOND = 2.0 * Samples.RATE;

  private final KafkaSettings settings;
  private final MeterRegistry meters;
  private final Spool spool;
  private final List<CaptureChannel> taps = new CopyOnWriteArrayList<>();
  private final Thread spooler = Threads.daemon("spooler", this::spoolUntilStopped);
  private final Follower sender;
  private final Counter sentSeconds;
  private volatile boolean stopping;
  private boolean failing;

  /** Starts, and sends first whatever an earlier run left in {@code folder}. */
  public Uplink(KafkaSettings settings, Path folder, long maxBytes, MeterRegistry meters)
      throws IOException {
    this.settings = settings;
    this.meters = meters;
    spool = new Spool(folder, maxBytes);
    sentSeconds =
        Counter.builder("spotwatch.capture.sent.seconds")
            .description("Audio that the broker has acknowledged")
            .register(meters);
    Gauge.builder("spotwatch.capture.spool.bytes", spool, Spool::unsentBytes)
        .description("Audio waiting on disk for the broker")
        .register(meters);
    FunctionCounter.builder(
            "spotwatch.capture.spool.dropped.seconds",
            spool,
            full -> full.droppedBytes() / BYTES_PER_SECOND)
        .description("Audio dropped from a full spool")
        .register(meters);
    spooler.start();
    sender = new Follower("sending audio", settings, this::send);
  }

  /** Adds a channel, for a source to feed. It goes when the source releases it. */
  public AudioInput add(String channel) {
    CaptureChannel tap = new CaptureChannel(channel, () -> LockSupport.unpark(spooler), meters);
    taps.add(tap);
    Gauge.builder(
            "spotwatch.capture.up",
            () ->
                taps.stream().anyMatch(any -> any.channel().equals(channel) && any.isUp()) ? 1 : 0)
        .description("1 while the channel's source delivers")
        .tag("channel", channel)
        .register(meters);
    return tap;
  }

  /** Spools what the closed sources left, and sends what it can until a {@link System#nanoTime}. */
  public void stop(long deadlineNanos) throws InterruptedException {
    stopping = true;
    LockSupport.unpark(spooler);
    spooler.join(2000);
    while (spool.unsentBytes() > 0 && deadlineNanos - System.nanoTime() > 0) {
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(20));
    }
    sender.stop(Duration.ofMillis(500));
  }

  private void spoolUntilStopped() {
    for (boolean last = false;
        !last;
        LockSupport.parkNanos(last ? 0 : TimeUnit.MILLISECONDS.toNanos(200))) {
      last = stopping;
      taps.forEach(this::drain);
      taps.removeIf(CaptureChannel::isSpent);
    }
    try {
      spool.close();
    } catch (IOException failure) {
      LOG.error("The spool could not be closed: {}", InputException.explain(failure));
    }
  }

  private void drain(CaptureChannel tap) {
    try {
      tap.drain(
          slice -> {
            spool.add(slice);
            failing = false;
          });
    } catch (IOException failure) {
      tap.lost(Samples.RATE / 2);
      if (!failing) {
        LOG.error(
            "STORAGE ALARM: audio is lost because the spool cannot be written: {}. Free some space in the data folder.",
            InputException.explain(failure));
      }
      failing = true;
    }
  }

  private void send(BooleanSupplier stopped) throws IOException, InterruptedException {
    String topic = settings.topics().pcm();
    TopicSetup.ensureLogged(settings, List.of(TopicSetup.pcm(settings, topic)));
    KafkaProducer<String, byte[]> producer = Clients.producer(settings);
    try {
      while (!stopped.getAsBoolean()) {
        Spool.Batch batch = spool.peek(BATCH_SLICES);
        List<Future<RecordMetadata>> receipts = new ArrayList<>();
        for (Slice slice : batch.slices()) {
          PcmHeaders headers =
              new PcmHeaders(
                  Samples.FORMAT,
                  OptionalLong.of(slice.captureMicros()),
                  OptionalLong.of(slice.sequence()),
                  true);
          Future<RecordMetadata> receipt =
              producer.send(headers.toRecord(topic, slice.channel(), slice.pcm()));
          if (receipt.isDone()) {
            // What follows a slice that was turned away must not overtake it.
            receipt.get();
          }
          receipts.add(receipt);
        }
        for (Future<RecordMetadata> receipt : receipts) {
          receipt.get();
        }
        spool.acknowledge(batch);
        sentSeconds.increment(
            batch.slices().stream().mapToInt(slice -> slice.pcm().length).sum() / BYTES_PER_SECOND);
      }
    } catch (ExecutionException failure) {
      throw new IOException(Clients.explain(failure, settings), failure);
    } finally {
      producer.close(Duration.ZERO);
    }
  }
}
