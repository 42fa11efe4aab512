package io.spotwatch.audio.playlist;

import java.util.HashMap;
import java.util.Map;
import java.util.regex.Pattern;

/** A line of a playlist, like {@code #EXT-X-KEY:METHOD=NONE}. An address has no name. */
record Tag(String name, String value) {
  private static final Pattern ATTRIBUTE =
      Pattern.compile("(?<![A-Z0-9-])([A-Z0-9-]++)=(?:\"([^\"]*+)\"|([^,]*+))");

  /** The lines that are not blank. */
  static Iterable<Tag> allIn(String playlist) {
    String text = playlist.startsWith("\uFEFF") ? playlist.substring(1) : playlist;
    return () ->
        text.lines().map(String::strip).filter(line -> !line.isEmpty()).map(Tag::of).iterator();
  }

  private static Tag of(String line) {
    int colon = line.indexOf(':');
    if (!line.startsWith("#")) {
      return new Tag("", line);
    }
    return colon < 0
        ? new Tag(line, "")
        : new Tag(line.substring(0, colon), line.substring(colon + 1).strip());
  }

  Map<String, String> attributes() {
    Map<String, String> all = new HashMap<>();
    ATTRIBUTE
        .matcher(value)
        .results()
        .forEach(one -> all.put(one.group(1), one.group(one.group(2) == null ? 3 : 2).strip()));
    return all;
  }
}
