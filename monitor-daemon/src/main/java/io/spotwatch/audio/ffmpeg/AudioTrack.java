package io.spotwatch.audio.ffmpeg;

import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * An audio track of a file or stream.
 *
 * @param index ffmpeg's number for it, among the tracks of all kinds
 * @param programs the programmes of a multiplex that it belongs to
 * @param language empty if it is not stated
 * @param channels 0 if none of its audio was seen
 * @param isFlaggedSecondary whether the container marks it as description, commentary or the like
 */
public record AudioTrack(
    int index,
    List<Integer> programs,
    String codec,
    int channels,
    String language,
    String title,
    boolean isDefault,
    boolean isFlaggedSecondary) {

  /** Broadcasters that set no flag mark audio description with these language codes. */
  private static final Set<String> DESCRIPTION_CODES = Set.of("qad", "nar");

  private static final Pattern SECONDARY_TITLE =
      Pattern.compile("(?iu)descri|deskri|comment|kommentar|\\bDVS\\b|hörfilm");

  /** Whether it is something other than the main sound. */
  public boolean isSecondary() {
    return isFlaggedSecondary
        || DESCRIPTION_CODES.contains(language.toLowerCase(Locale.ROOT))
        || SECONDARY_TITLE.matcher(title).find();
  }

  /** What tells it from other tracks, like "program 2, deu, description". */
  public String describe() {
    return Stream.of(
            programs.isEmpty() ? "" : "program " + programs.get(0),
            language.equals("und") ? "" : language,
            isSecondary() ? "description or commentary" : "",
            codec)
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(", "));
  }
}
