package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Samples;
import io.spotwatch.io.Digests;
import io.spotwatch.io.Folders;
import io.spotwatch.kafka.client.Follower;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.TopicSetup;
import io.spotwatch.kafka.client.TopicTail;
import io.spotwatch.library.ManifestDraft;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a folder the same as the templates topic. The folder is an ordinary library, so it is
 * loaded like any other, and it serves while the broker is away.
 */
public final class TemplateFollower implements Follower.Job {
  private static final Logger LOG = LoggerFactory.getLogger(TemplateFollower.class);

  private final KafkaSettings settings;
  private final Path folder;
  private final Path chunks;
  private final Runnable onUpToDate;

  /** {@code onUpToDate} runs on catching up, and after each later change to the folder. */
  public TemplateFollower(KafkaSettings settings, Path folder, Runnable onUpToDate) {
    this.settings = settings;
    this.folder = folder;
    this.onUpToDate = onUpToDate;
    chunks = folder.resolve(".chunks");
  }

  /** Always reads from the beginning: a removal is forgotten by the topic after a day. */
  @Override
  public void follow(BooleanSupplier stopped) throws IOException, InterruptedException {
    TopicSetup.ensureLogged(settings, List.of(TopicSetup.templates(settings)));
    Files.createDirectories(chunks);
    Map<String, SharedTemplate> templates = new TreeMap<>();
    try (TopicTail tail =
        new TopicTail(
            settings, List.of(settings.topics().templates()), partition -> OptionalLong.empty())) {
      boolean changed = true;
      while (!stopped.getAsBoolean()) {
        for (ConsumerRecord<String, byte[]> record : tail.poll()) {
          changed |= note(record, templates);
        }
        if (changed && tail.hasReached(tail.ends())) {
          write(templates.values());
          onUpToDate.run();
          changed = false;
        }
      }
    }
  }

  /** Returns whether the record describes a template. */
  private boolean note(ConsumerRecord<String, byte[]> record, Map<String, SharedTemplate> templates)
      throws IOException {
    String key = Objects.requireNonNullElse(record.key(), "");
    if (SharedTemplate.AUDIO_KEY.matcher(key).matches()) {
      if (record.value() == null) {
        Files.deleteIfExists(chunk(key));
      } else if (chunk(key).toFile().length() != record.value().length) {
        Folders.writeAtomically(chunk(key), record.value());
      }
      return false;
    }
    try {
      if (key.startsWith(SharedTemplate.TEMPLATE_KEY)) {
        templates.compute(
            key,
            (unused, old) -> record.value() == null ? null : SharedTemplate.parse(record.value()));
        return true;
      }
    } catch (IllegalArgumentException foreign) {
      LOG.error(
          "The record \"{}\" of {} was skipped: {}", key, record.topic(), foreign.getMessage());
    }
    return false;
  }

  private void write(Collection<SharedTemplate> templates) throws IOException {
    ManifestDraft manifest = new ManifestDraft();
    Set<Path> wanted = new HashSet<>();
    for (SharedTemplate template : templates) {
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
      }
    }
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
