package io.spotwatch.bench;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.base.io.UserCache;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import java.util.stream.Stream;

/** A corpus that bench/run has built: templates, broadcasts and the truth about them. */
public record Corpus(Path folder) {
  /** One airing of a broadcast, which any of several ids names rightly. */
  public record Aired(List<String> templateIds, double start, double end, boolean complete) {}

  public static short[] read(Path file) {
    return AudioFile.readAll(file, Tools.FFMPEG, Duration.ofHours(2), Duration.ZERO);
  }

  public static List<Path> filesIn(Path folder) throws IOException {
    try (Stream<Path> files = Files.list(folder)) {
      return files.sorted().toList();
    }
  }

  public Path templates() {
    return folder.resolve("templates");
  }

  public short[] template(String id) {
    return read(templates().resolve(id + ".wav"));
  }

  public List<Path> broadcasts() throws IOException {
    return filesIn(folder.resolve("broadcasts"));
  }

  public short[] broadcast(String name) {
    return read(folder.resolve("broadcasts").resolve(name + ".wav"));
  }

  public List<Aired> airings(String broadcast) throws IOException {
    ObjectMapper json = new ObjectMapper();
    JsonNode truth = json.readTree(folder.resolve("truth.json").toFile());
    return List.of(json.treeToValue(truth.get(broadcast).get("airings"), Aired[].class));
  }

  public Catalog catalog() {
    return new TemplateFolder(
            templates(),
            MatcherSettings.DEFAULT,
            Conventions.in(ZoneOffset.UTC),
            new Fingerprinter(Tools.FFMPEG, UserCache.folder().resolve("fingerprints")))
        .load()
        .catalog();
  }
}
