package io.spotwatch.app.demo;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.kafka.audio.PcmHeaders;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.Future;
import java.util.function.LongFunction;
import org.apache.kafka.clients.producer.KafkaProducer;

/** Sends the stations' audio to the PCM topic as time passes, over and over or just once. */
final class Transmitter implements AutoCloseable {
  private static final int RECORD_BYTES = Samples.RATE / 5 * 2;
  private static final long RECORD_MICROS = 200_000;
  private static final long RECORDS_PER_LAP =
      (long) (Station.PROGRAMME_SECONDS * 1e6 / RECORD_MICROS);

  private final KafkaProducer<String, byte[]> producer;
  private final String topic;
  private final LongFunction<List<Station>> laps;
  private final Map<String, byte[]> audio = new LinkedHashMap<>();
  private final Instant start;
  private final long beganNanos = System.nanoTime();
  private final double speed;
  private final long totalRecords;
  private long sent;

  /** {@code start} is the capture time of the first sample. */
  Transmitter(
      KafkaSettings kafka,
      LongFunction<List<Station>> laps,
      Instant start,
      double speed,
      boolean once) {
    producer = Clients.producer(kafka);
    topic = kafka.topics().pcm();
    this.laps = laps;
    this.start = start;
    this.speed = speed;
    totalRecords = once ? RECORDS_PER_LAP : Long.MAX_VALUE;
  }

  /** Sends the records that are due. */
  void catchUp() {
    long due =
        Math.min(
            totalRecords,
            (long) ((System.nanoTime() - beganNanos) / 1000.0 * speed / RECORD_MICROS));
    for (; sent < due; sent++) {
      if (sent % RECORDS_PER_LAP == 0) {
        laps.apply(sent / RECORDS_PER_LAP)
            .forEach(station -> audio.put(station.id(), station.audio().toBytes()));
      }
      PcmHeaders headers =
          new PcmHeaders(
              Samples.FORMAT,
              OptionalLong.of(Timeline.micros(start) + sent * RECORD_MICROS),
              OptionalLong.of(sent),
              false);
      audio.forEach(
          (channel, pcm) -> {
            int from = (int) (sent * RECORD_BYTES % pcm.length);
            Future<?> unused =
                producer.send(
                    headers.toRecord(
                        topic, channel, Arrays.copyOfRange(pcm, from, from + RECORD_BYTES)));
          });
    }
  }

  boolean isDone() {
    return sent == totalRecords;
  }

  @Override
  public void close() {
    producer.close(Duration.ofSeconds(1));
  }
}
