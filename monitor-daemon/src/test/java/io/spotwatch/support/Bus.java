package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.audio.AudioCodec;
import io.spotwatch.kafka.audio.PcmHeaders;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.kafka.publish.EvidenceFetcher;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.Future;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.clients.producer.RecordMetadata;
import org.apache.kafka.common.TopicPartition;

/** One test's own topics on a real broker, and the clients to use them. */
public final class Bus implements AutoCloseable {
  public static final Instant START = Instant.parse("2026-01-05T06:00:00Z");

  private static EmbeddedBroker shared;

  /** How {@link #send} carries sound. */
  public AudioCodec codec = AudioCodec.PCM;

  private final KafkaSettings settings;
  private final KafkaProducer<String, byte[]> producer;
  private final Map<String, TopicTail> tails = new HashMap<>();
  private final Map<String, List<ConsumerRecord<String, byte[]>>> read = new HashMap<>();

  /** On the broker that the tests of this JVM share. */
  public Bus() {
    this(sharedBroker().bootstrapServers(), Map.of());
  }

  public Bus(String bootstrapServers, Map<String, String> properties) {
    String name = "t" + UUID.randomUUID().toString().substring(0, 8);
    settings =
        new KafkaSettings(
            bootstrapServers,
            name,
            properties,
            new KafkaSettings.Topics(
                name + ".pcm",
                name + ".detections",
                name + ".evidence",
                name + ".signals",
                name + ".templates",
                name + ".coverage",
                name + ".candidates",
                name + ".corrections",
                name + ".airings",
                true,
                1),
            false);
    producer = Clients.producer(settings);
  }

  public static synchronized EmbeddedBroker sharedBroker() {
    try {
      if (shared == null) {
        Path folder =
            Files.createTempDirectory(Files.createDirectories(Path.of("target")), "broker");
        shared = EmbeddedBroker.start(folder, 0, 1, Map.of("group.min.session.timeout.ms", "1000"));
      }
      return shared;
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  public KafkaSettings settings() {
    return settings;
  }

  public KafkaSettings.Topics topics() {
    return settings.topics();
  }

  /** The kafka section of a configuration, which further indented lines can extend. */
  public String yaml() {
    Map<String, String> properties = new HashMap<>(settings.properties());
    if (shared != null && settings.bootstrapServers().equals(shared.bootstrapServers())) {
      properties.putIfAbsent("session.timeout.ms", "4000");
    }
    KafkaSettings.Topics topics = topics();
    return """
        kafka:
          bootstrapServers: %s
          groupId: %s
          properties: %s
          topics: {pcm: %s, detections: %s, evidence: %s, signals: %s, templates: %s, coverage: %s, candidates: %s, corrections: %s, airings: %s, partitions: 1}
        """
        .formatted(
            settings.bootstrapServers(),
            settings.groupId(),
            Json.write(properties),
            topics.pcm(),
            topics.detections(),
            topics.evidence(),
            topics.signals(),
            topics.templates(),
            topics.coverage(),
            topics.candidates(),
            topics.corrections(),
            topics.airings());
  }

  public void create(String topic, int partitions, Map<String, String> config)
      throws IOException, InterruptedException {
    assertThat(
            TopicSetup.ensure(settings, List.of(new TopicSetup.Wanted(topic, partitions, config))))
        .isEmpty();
  }

  /** Sends part of a sound with all headers, as captured from {@link #START} on. */
  public void send(String channel, Sound sound, double fromSeconds, double toSeconds) {
    byte[] pcm = sound.toBytes();
    for (int half = (int) (2 * fromSeconds);
        half < 2 * toSeconds && half * 16_000 < pcm.length;
        half++) {
      PcmHeaders headers =
          new PcmHeaders(
              Samples.FORMAT,
              OptionalLong.of(Timeline.micros(START) + half * 500_000L),
              OptionalLong.of(half),
              false,
              codec);
      send(
          headers.toRecord(
              topics().pcm(),
              channel,
              Arrays.copyOfRange(pcm, half * 16_000, Math.min(pcm.length, (half + 1) * 16_000))));
    }
  }

  public void send(String channel, Sound sound) {
    send(channel, sound, 0, sound.seconds());
  }

  /**
   * Says that a channel's audio has ended, as a capture host does, so that nothing waits for more.
   */
  public void end(String channel) {
    send(
        new PcmHeaders(Samples.FORMAT, OptionalLong.empty(), OptionalLong.empty(), true)
            .toRecord(topics().pcm(), channel, new byte[0]));
  }

  public Admin admin() {
    Map<String, Object> properties = new HashMap<>(settings.properties());
    properties.put("bootstrap.servers", settings.bootstrapServers());
    return Admin.create(properties);
  }

  /** Sends bytes with no headers, in records of a given size. */
  public void sendBare(String channel, byte[] pcm, int recordBytes) {
    for (int at = 0; at < pcm.length; at += recordBytes) {
      send(
          new ProducerRecord<>(
              topics().pcm(),
              channel,
              Arrays.copyOfRange(pcm, at, Math.min(pcm.length, at + recordBytes))));
    }
  }

  public void send(ProducerRecord<String, byte[]> record) {
    sendAll(List.of(record));
  }

  /** Of the first partition of the PCM topic; 0 before any commit. */
  public long committedOffset() throws InterruptedException, ExecutionException {
    try (Admin admin = admin()) {
      OffsetAndMetadata committed =
          admin
              .listConsumerGroupOffsets(settings.groupId())
              .partitionsToOffsetAndMetadata()
              .get()
              .get(new TopicPartition(topics().pcm(), 0));
      return committed == null ? 0 : committed.offset();
    }
  }

  /** How many daemons are in the consumer group. */
  public int members() throws InterruptedException, ExecutionException {
    try (Admin admin = admin()) {
      return admin
          .describeConsumerGroups(List.of(settings.groupId()))
          .all()
          .get()
          .get(settings.groupId())
          .members()
          .size();
    }
  }

  public void sendAll(List<ProducerRecord<String, byte[]>> records) {
    try {
      for (Future<RecordMetadata> receipt : records.stream().map(producer::send).toList()) {
        receipt.get();
      }
    } catch (InterruptedException | ExecutionException failure) {
      throw new AssertionError(failure);
    }
  }

  /** Everything on a topic now. */
  public synchronized List<ConsumerRecord<String, byte[]>> records(String topic) {
    TopicTail tail =
        tails.computeIfAbsent(
            topic,
            name ->
                new TopicTail(
                    settings, List.of(name), partition -> OptionalLong.empty(), Clock.SYSTEM));
    List<ConsumerRecord<String, byte[]>> records =
        read.computeIfAbsent(topic, name -> new ArrayList<>());
    try {
      for (Map<TopicPartition, Long> ends = tail.ends(); !tail.hasReached(ends); ) {
        records.addAll(tail.poll());
      }
    } catch (InterruptedException stopped) {
      throw new AssertionError(stopped);
    }
    return List.copyOf(records);
  }

  /** Every record of the detections topic, repeats included. */
  public List<Detection> detections() {
    List<ConsumerRecord<String, byte[]>> records = records(topics().detections());
    List<Detection> detections =
        EventSchema.detections(records.stream().map(record -> new String(record.value(), UTF_8)));
    assertThat(detections)
        .extracting(Detection::channel)
        .isEqualTo(records.stream().map(ConsumerRecord::key).toList());
    return detections;
  }

  /** Waits for this many ids, and returns one detection for each, in order of start. */
  public List<Detection> awaitDetections(int count) {
    Product.eventually()
        .pollInterval(Duration.ofMillis(250))
        .untilAsserted(() -> assertThat(distinct()).hasSizeGreaterThanOrEqualTo(count));
    return distinct();
  }

  public List<Detection> distinct() {
    Set<String> seen = new HashSet<>();
    return detections().stream()
        .filter(detection -> seen.add(detection.id()))
        .sorted(Comparator.comparing(Detection::start))
        .toList();
  }

  /** The airings topic as a consumer has it, by its one rule, in order of start. */
  public List<AiringRecord> airings() {
    Map<String, AiringRecord> last = new HashMap<>();
    for (ConsumerRecord<String, byte[]> record : records(topics().airings())) {
      last.compute(
          record.key(),
          (id, before) ->
              record.value() == null
                  ? null
                  : EventSchema.airing(new String(record.value(), UTF_8)));
    }
    return last.values().stream().sorted(Comparator.comparing(AiringRecord::start)).toList();
  }

  public List<Signal> signals() {
    return EventSchema.signals(
        records(topics().signals()).stream().map(record -> new String(record.value(), UTF_8)));
  }

  /** Fetches a detection's evidence, which must match its digest, into a file. */
  public Path evidence(Detection detection, Path folder) throws Exception {
    try (EvidenceFetcher fetcher = new EvidenceFetcher(settings, Clock.SYSTEM)) {
      return Files.write(
          folder.resolve(Evidence.fileName(detection)),
          fetcher.fetch(detection.id(), detection.evidence()));
    }
  }

  public static double secondsAfterStart(Instant time) {
    return Duration.between(START, time).toMillis() / 1000.0;
  }

  @Override
  public synchronized void close() {
    tails.values().forEach(TopicTail::close);
    producer.close(Duration.ZERO);
  }
}
