package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.ManifestDraft;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.TopicPartition;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a folder the same as the templates topic. The folder is an ordinary library, so it is
 * loaded like any other, and it serves while the broker is away.
 */
public final class TemplateFollower implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(TemplateFollower.class);

  /** A publication that has sent nothing for this long was broken off, and is taken as it is. */
  private static final Duration PUBLICATION_PATIENCE = Duration.ofMinutes(2);

  private final KafkaSettings settings;
  private final Path folder;
  private final Path chunks;
  private final Runnable onUpToDate;
  private final Clock clock;
  private final Map<String, SharedTemplate> templates = new TreeMap<>();

  /** The ids of templates whose records cannot be read. */
  private final Set<String> unreadableIds = new TreeSet<>();

  private @Nullable TopicTail tail;
  private boolean changed;
  private Deadline publicationEnds;

  /** {@code onUpToDate} runs on catching up, and after each later change to the folder. */
  public TemplateFollower(KafkaSettings settings, Path folder, Runnable onUpToDate, Clock clock) {
    this.clock = clock;
    publicationEnds = clock.deadlineIn(Duration.ZERO);
    this.settings = settings;
    this.folder = folder;
    this.onUpToDate = onUpToDate;
    chunks = folder.resolve(".chunks");
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    TopicTail reading = null;
    try {
      reading = tail == null ? connect() : tail;
      tail = null;
      follow(reading);
      tail = reading;
    } catch (KafkaException failure) {
      throw Clients.failure(failure, settings);
    } finally {
      if (tail == null && reading != null) {
        reading.close();
      }
    }
    return AGAIN;
  }

  /** A step may load a whole library. */
  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(LiveLibrary.LONGEST_LOAD);
  }

  @Override
  public void close() {
    if (tail != null) {
      tail.close();
    }
  }

  /** Always reads from the beginning: a removal is forgotten by the topic after a day. */
  private TopicTail connect() throws IOException, InterruptedException {
    TopicSetup.require(settings, TopicSetup.templates(settings));
    Files.createDirectories(chunks);
    templates.clear();
    unreadableIds.clear();
    changed = true;
    return new TopicTail(
        settings, List.of(settings.topics().templates()), partition -> OptionalLong.empty(), clock);
  }

  private void follow(TopicTail reading) throws IOException, InterruptedException {
    for (ConsumerRecord<String, byte[]> record : reading.poll()) {
      changed |= note(record);
      boolean moreFollows = Clients.header(record.headers(), SharedTemplate.MORE_FOLLOWS) != null;
      publicationEnds = clock.deadlineIn(moreFollows ? PUBLICATION_PATIENCE : Duration.ZERO);
    }
    if (!changed || !publicationEnds.hasPassed()) {
      return;
    }
    Map<TopicPartition, Long> ends = reading.ends();
    if (ends.values().stream().allMatch(end -> end == 0)) {
      // Matching now would pass over the audio on the topics with no templates at all.
      throw new IOException(
          "the topic "
              + settings.topics().templates()
              + " is empty; run `spotwatch templates publish`");
    }
    if (reading.hasReached(ends)) {
      write();
      onUpToDate.run();
      changed = false;
    }
  }

  /** Returns whether the record describes a template. */
  private boolean note(ConsumerRecord<String, byte[]> record) throws IOException {
    String key = Objects.requireNonNullElse(record.key(), "");
    if (SharedTemplate.AUDIO_KEY.matcher(key).matches()) {
      if (record.value() == null) {
        Files.deleteIfExists(chunk(key));
      } else if (chunk(key).toFile().length() != record.value().length) {
        Folders.writeAtomically(chunk(key), record.value());
      }
      return false;
    }
    String id = key.replaceFirst("^" + SharedTemplate.TEMPLATE_KEY, "");
    try {
      if (key.startsWith(SharedTemplate.TEMPLATE_KEY)) {
        templates.compute(
            key,
            (unused, old) -> record.value() == null ? null : SharedTemplate.parse(record.value()));
        unreadableIds.remove(id);
        return true;
      }
    } catch (IllegalArgumentException foreign) {
      unreadableIds.add(id);
      LOG.error(
          "The record \"{}\" of {} was skipped: {}", key, record.topic(), foreign.getMessage());
      return true;
    }
    return false;
  }

  private void write() throws IOException {
    ManifestDraft manifest = new ManifestDraft();
    Set<Path> wanted = new HashSet<>();
    for (SharedTemplate template : templates.values()) {
      // The name comes from a digest, because an id from the topic could be anything.
      Path file =
          folder.resolve(
              Digests.of((template.sha256() + template.id()).getBytes(UTF_8)).substring(0, 32)
                  + ".wav");
      if (Files.exists(file) || assemble(template, file)) {
        Map<String, String> row = new LinkedHashMap<>(template.details());
        row.putAll(Map.of("file", file.getFileName().toString(), "id", template.id()));
        // The publisher has cut the audio already, perhaps as a person said.
        row.put("trimStart", "0");
        row.put("trimEnd", Double.toString(Samples.FORMAT.seconds(Files.size(file))));
        manifest.add(row);
        wanted.add(file);
        IntStream.range(0, template.chunks())
            .forEach(number -> wanted.add(chunk(template.audioKey(number))));
      } else {
        addAsMissing(template.id(), manifest);
      }
    }
    unreadableIds.stream()
        .filter(id -> !templates.containsKey(SharedTemplate.TEMPLATE_KEY + id))
        .forEach(id -> addAsMissing(id, manifest));
    Folders.writeAtomically(folder.resolve("templates.csv"), manifest.toBytes());
    try (Stream<Path> files = Files.list(folder)) {
      for (Path stale :
          files
              .filter(file -> Folders.extension(file).equals("wav") && !wanted.contains(file))
              .toList()) {
        Files.delete(stale);
      }
    }
  }

  /**
   * A row whose file is absent makes the template a problem of the library, shown like any other.
   */
  private static void addAsMissing(String id, ManifestDraft manifest) {
    String name =
        "not-whole-on-the-topic-" + Digests.of(id.getBytes(UTF_8)).substring(0, 8) + ".wav";
    manifest.add(Map.of("file", name, "id", id));
  }

  private boolean assemble(SharedTemplate template, Path file) throws IOException {
    ByteArrayOutputStream wav = new ByteArrayOutputStream();
    for (int number = 0;
        number < template.chunks() && Files.exists(chunk(template.audioKey(number)));
        number++) {
      Files.copy(chunk(template.audioKey(number)), wav);
    }
    if (!Digests.of(wav.toByteArray()).equals(template.sha256())) {
      LOG.error(
          "The audio of the template \"{}\" is not whole on the topic; remove it, publish, and add it again",
          template.id());
      return false;
    }
    Folders.writeAtomically(file, wav.toByteArray());
    return true;
  }

  private Path chunk(String audioKey) {
    return chunks.resolve(audioKey.replace('/', '-'));
  }
}
