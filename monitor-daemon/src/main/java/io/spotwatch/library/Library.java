package io.spotwatch.library;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Optional;

/**
 * One immutable reading of the templates folder.
 *
 * @param problems what could not be loaded, each naming the file, the cause and the remedy
 */
public record Library(
    Catalog catalog, List<Entry> entries, List<String> problems, Instant loadedAt) {
  /**
   * A template and its file.
   *
   * @param leadInSeconds the silence at the start of the file that is not part of the template
   */
  public record Entry(Template template, Path file, String sha256, double leadInSeconds) {}

  public Optional<Entry> find(String id) {
    return entries.stream().filter(entry -> entry.template().id().equals(id)).findFirst();
  }
}
