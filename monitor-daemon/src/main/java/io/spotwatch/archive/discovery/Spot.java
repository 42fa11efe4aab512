package io.spotwatch.archive.discovery;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Flight;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/**
 * A candidate that is taken for an ad, as the matcher needs it.
 *
 * @param fromSeconds where it begins in its clip
 * @param relatives those that it shared audio with when it was found
 */
record Spot(Template template, double fromSeconds, double toSeconds, Set<String> relatives) {
  /** Keeps a candidate's template apart from a library's template that has the same id. */
  private static final String PREFIX = "\0";

  static Spot load(
      String id, double fromSeconds, double toSeconds, Set<String> relatives, ClipFolder clips)
      throws IOException {
    short[] ad = clips.read(id, fromSeconds, toSeconds);
    Template template =
        new Template(
            PREFIX + id,
            TemplateKind.SPOT,
            ad.length,
            AreaFingerprint.of(ad, TemplateKind.SPOT),
            Map.of(),
            Flight.ALWAYS);
    return new Spot(template, fromSeconds, toSeconds, relatives);
  }

  static boolean isKnown(String templateId) {
    return !templateId.startsWith(PREFIX);
  }

  /** The id of the candidate or of the known ad. */
  static String idOf(String templateId) {
    return isKnown(templateId) ? templateId : templateId.substring(PREFIX.length());
  }

  /** Each candidate's relatives, given those that it had when it was found. */
  static Map<String, Set<String>> bothWays(Map<String, Set<String>> relativesWhenFound) {
    Map<String, Set<String>> relatives = new HashMap<>();
    relativesWhenFound.forEach(
        (id, others) ->
            others.forEach(
                other -> {
                  relatives.computeIfAbsent(id, any -> new TreeSet<>()).add(other);
                  relatives.computeIfAbsent(other, any -> new TreeSet<>()).add(id);
                }));
    return relatives;
  }

  String id() {
    return idOf(template.id());
  }

  short[] audio(ClipFolder clips) throws IOException {
    return clips.read(id(), fromSeconds, toSeconds);
  }
}
