package io.spotwatch.match.library;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import java.nio.file.Path;
import java.time.Instant;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;

/**
 * One immutable reading of the templates folder.
 *
 * @param problems what could not be loaded, each naming the file, the cause and the remedy
 * @param unloadedIds the ids that those files would have had
 */
public record Library(
    Catalog catalog,
    List<Entry> entries,
    List<String> problems,
    Set<String> unloadedIds,
    Instant loadedAt) {
  /**
   * A template and its file.
   *
   * @param trim as a person gave it
   * @param excerpt the part of the file that is the template
   */
  public record Entry(
      Template template,
      Path file,
      String contentId,
      Trim trim,
      Excerpt excerpt,
      boolean hasPictures) {
    /** The template's audio, read from its file again. */
    public short[] audio(Ffmpeg ffmpeg) {
      return Master.read(file, ffmpeg, trim).samples();
    }

    /** Its row of a manifest, by column, less the file, the id, the trim and whatever is empty. */
    public Map<String, String> details() {
      Map<String, String> details = new LinkedHashMap<>(template.metadata());
      details.put("kind", template.kind().name().toLowerCase(Locale.ROOT));
      details.put("activeFrom", FlightCells.format(template.flight().start(), false));
      details.put("activeTo", FlightCells.format(template.flight().end(), true));
      details.put("channels", String.join(", ", new TreeSet<>(template.flight().channels())));
      details.values().removeIf(String::isEmpty);
      return details;
    }
  }

  public Optional<Entry> find(String id) {
    return entries.stream().filter(entry -> entry.template().id().equals(id)).findFirst();
  }

  public boolean has(Template template) {
    return entries.stream().map(Entry::template).anyMatch(template::isSameAd);
  }

  /** For a command that would have nothing to look for. */
  public void requireTemplates(Path folder) {
    if (entries.isEmpty()) {
      throw new InputException(
          folder
              + ": there are no usable ads in this folder; put their audio or video files there");
    }
  }

  /** A warning, if other ads sound the same as a template. Its own versions are expected to. */
  public Optional<String> twinNote(Template template) {
    List<String> ids =
        catalog.twinsOf(template).stream()
            .filter(twin -> !adOf(twin).equals(adOf(template)))
            .map(twin -> Messages.quote(twin.id()))
            .toList();
    return ids.isEmpty()
        ? Optional.empty()
        : Optional.of(
            "It sounds the same as "
                + String.join(" and ", ids)
                + (hasVersionsInPictures(template)
                    ? ", so only the pictures can tell them apart"
                    : ", so each airing will name them together")
                + "; if they are one ad, merge them");
  }

  /** Whether a template and all that sound the same have pictures, which may then differ. */
  boolean hasVersionsInPictures(Template template) {
    return Stream.concat(Stream.of(template), catalog.twinsOf(template).stream())
        .allMatch(one -> find(one.id()).filter(Entry::hasPictures).isPresent());
  }

  private static String adOf(Template template) {
    return template.metadata().getOrDefault(Ad.VERSION_OF, template.id());
  }
}
