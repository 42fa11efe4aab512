package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Wav;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ExecutionException;
import java.util.stream.IntStream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;

/** Makes the templates topic say what a library says, sending only the differences. */
public final class TemplatePublisher {
  private static final int CHUNK_BYTES = 512 * 1024;

  /** How many templates were sent, taken off the topic, and left as they were. */
  public record Outcome(int published, int removed, int unchanged) {}

  private final KafkaSettings settings;
  private final Ffmpeg ffmpeg;
  private final Clock clock;
  private final Map<String, SharedTemplate> onTopic = new HashMap<>();
  private final Set<String> audioKeys = new HashSet<>();

  /** Sent only when the next is known, or the end, so that it can say whether more follows. */
  private @Nullable ProducerRecord<String, byte[]> unsent;

  public TemplatePublisher(KafkaSettings settings, Ffmpeg ffmpeg, Clock clock) {
    this.clock = clock;
    this.settings = settings;
    this.ffmpeg = ffmpeg;
  }

  /** A template whose file is there but would not load stays on the topic as it is. */
  public Outcome publish(Library library) throws IOException, InterruptedException {
    List<TopicSetup.Problem> problems =
        TopicSetup.ensure(settings, List.of(TopicSetup.templates(settings)));
    if (!problems.isEmpty()) {
      throw new IOException(problems.get(0).message());
    }
    try (KafkaProducer<String, byte[]> producer = Clients.producer(settings)) {
      readTopic();
      int published = 0;
      for (Library.Entry entry : library.entries()) {
        published += send(producer, entry) ? 1 : 0;
      }
      List<String> gone =
          onTopic.keySet().stream()
              .filter(id -> library.find(id).isEmpty() && !library.unloadedIds().contains(id))
              .toList();
      for (String id : gone) {
        put(producer, SharedTemplate.TEMPLATE_KEY + id, null);
        onTopic.remove(id);
      }
      onTopic
          .values()
          .forEach(
              template ->
                  IntStream.range(0, template.chunks())
                      .mapToObj(template::audioKey)
                      .forEach(audioKeys::remove));
      for (String unused : audioKeys) {
        put(producer, unused, null);
      }
      if (unsent != null) {
        producer.send(unsent).get();
      }
      return new Outcome(published, gone.size(), library.entries().size() - published);
    } catch (ExecutionException | KafkaException failure) {
      throw new IOException(
          settings
              + ": the templates could not be published: "
              + Clients.explain(failure, settings)
              + "; run this again to finish",
          failure);
    }
  }

  private void readTopic() throws InterruptedException {
    try (TopicTail tail =
        new TopicTail(
            settings,
            List.of(settings.topics().templates()),
            partition -> OptionalLong.empty(),
            clock)) {
      for (Map<TopicPartition, Long> ends = tail.ends(); !tail.hasReached(ends); ) {
        tail.poll().forEach(this::note);
      }
    }
  }

  private void note(ConsumerRecord<String, byte[]> record) {
    String key = Objects.requireNonNullElse(record.key(), "");
    if (key.startsWith(SharedTemplate.TEMPLATE_KEY)) {
      String id = key.substring(SharedTemplate.TEMPLATE_KEY.length());
      try {
        onTopic.compute(
            id,
            (unused, old) -> record.value() == null ? null : SharedTemplate.parse(record.value()));
      } catch (IllegalArgumentException foreign) {
        throw new KafkaException(
            "the record of \"" + id + "\" cannot be read: " + foreign.getMessage());
      }
    } else if (record.value() == null) {
      audioKeys.remove(key);
    } else if (SharedTemplate.AUDIO_KEY.matcher(key).matches()) {
      audioKeys.add(key);
    }
  }

  /** Returns whether anything about the template had to be sent. */
  private boolean send(KafkaProducer<String, byte[]> producer, Library.Entry entry)
      throws ExecutionException, InterruptedException {
    String id = entry.template().id();
    SharedTemplate old = onTopic.get(id);
    SharedTemplate now;
    if (old != null && entry.contentId().equals(old.sourceContentId())) {
      now =
          new SharedTemplate(
              SharedTemplate.VERSION,
              id,
              old.sha256(),
              old.chunks(),
              entry.contentId(),
              entry.details());
    } else {
      // Every host gets the very samples that were decoded here, whatever ffmpeg it has.
      byte[] wav = Wav.toBytes(entry.audio(ffmpeg));
      now =
          new SharedTemplate(
              SharedTemplate.VERSION,
              id,
              Digests.of(wav),
              (wav.length + CHUNK_BYTES - 1) / CHUNK_BYTES,
              entry.contentId(),
              entry.details());
      for (int chunk = 0; chunk < now.chunks(); chunk++) {
        if (audioKeys.add(now.audioKey(chunk))) {
          put(
              producer,
              now.audioKey(chunk),
              Arrays.copyOfRange(
                  wav, chunk * CHUNK_BYTES, Math.min(wav.length, (chunk + 1) * CHUNK_BYTES)));
        }
      }
    }
    if (!now.equals(old)) {
      put(producer, SharedTemplate.TEMPLATE_KEY + id, Json.write(now).getBytes(UTF_8));
      onTopic.put(id, now);
    }
    return !now.equals(old);
  }

  /** Everything goes to the first partition, so that it is read in the order sent. */
  private void put(KafkaProducer<String, byte[]> producer, String key, byte @Nullable [] value)
      throws ExecutionException, InterruptedException {
    if (unsent != null) {
      Clients.addHeader(unsent.headers(), SharedTemplate.MORE_FOLLOWS, true);
      producer.send(unsent).get();
    }
    unsent = new ProducerRecord<>(settings.topics().templates(), 0, key, value);
  }
}
