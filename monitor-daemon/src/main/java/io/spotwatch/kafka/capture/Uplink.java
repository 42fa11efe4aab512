package io.spotwatch.kafka.capture;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.kafka.audio.PcmHeaders;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.KafkaException;
import org.jspecify.annotations.Nullable;

/** Sends the spool to the PCM topic, oldest first, and lets go of what the broker acknowledges. */
public final class Uplink implements Worker {
  private static final int BATCH_SLICES = 100;

  private final KafkaSettings settings;
  private final AudioCodec codec;
  private final Spool spool;
  private final Counter sentSeconds;
  private volatile @Nullable KafkaProducer<String, byte[]> producer;

  public Uplink(KafkaSettings settings, AudioCodec codec, Spool spool, MeterRegistry meters) {
    this.settings = settings;
    this.codec = codec;
    this.spool = spool;
    sentSeconds =
        Counter.builder("spotwatch.capture.sent.seconds")
            .description("Audio that the broker has acknowledged")
            .register(meters);
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    try {
      KafkaProducer<String, byte[]> open = producer;
      if (open == null) {
        TopicSetup.require(settings, TopicSetup.pcm(settings, settings.topics().pcm()));
        open = Clients.producer(settings);
        producer = open;
      }
      Spool.Batch batch = spool.peek(BATCH_SLICES);
      send(batch.slices(), open);
      spool.acknowledge(batch);
      sentSeconds.increment(
          Samples.FORMAT.seconds(
              batch.slices().stream().mapToInt(slice -> slice.pcm().length).sum()));
      return batch.slices().isEmpty() ? Duration.ofSeconds(1) : AGAIN;
    } catch (ExecutionException | KafkaException failure) {
      close();
      throw Clients.failure(failure, settings);
    }
  }

  /** A producer waits two minutes for a broker before it gives up. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(5));
  }

  @Override
  public Wakeup wakeup() {
    return spool.wakeup();
  }

  @Override
  public void breakStall() {
    close();
  }

  @Override
  public void close() {
    KafkaProducer<String, byte[]> open = producer;
    producer = null;
    if (open != null) {
      open.close(Duration.ZERO);
    }
  }

  private void send(List<Slice> slices, KafkaProducer<String, byte[]> open)
      throws ExecutionException, InterruptedException {
    List<Future<RecordMetadata>> receipts = new ArrayList<>();
    for (Slice slice : slices) {
      PcmHeaders headers =
          new PcmHeaders(
              Samples.FORMAT,
              OptionalLong.of(slice.captureMicros()),
              OptionalLong.of(slice.sequence()),
              true,
              codec);
      Future<RecordMetadata> receipt =
          open.send(headers.toRecord(settings.topics().pcm(), slice.channel(), slice.pcm()));
      if (receipt.isDone()) {
        // What follows a slice that was turned away must not overtake it.
        receipt.get();
      }
      receipts.add(receipt);
    }
    for (Future<RecordMetadata> receipt : receipts) {
      receipt.get();
    }
  }
}
