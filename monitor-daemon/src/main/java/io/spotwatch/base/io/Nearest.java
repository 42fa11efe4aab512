package io.spotwatch.base.io;

import java.util.Collection;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import org.apache.commons.text.similarity.LevenshteinDistance;

/** Finds the known name that a mistyped one most likely meant. */
public final class Nearest {
  private static final int MAX_COMPARED_LENGTH = 60;

  private Nearest() {}

  /** Empty only if nothing is known. */
  public static Optional<String> to(String written, Collection<String> known) {
    String wanted = comparable(written);
    return known.stream()
        .sorted()
        .map(name -> Map.entry(name, distance(wanted, comparable(name))))
        .min(Map.Entry.comparingByValue())
        .map(Map.Entry::getKey);
  }

  /** A sentence like: no channel "WAAA" is known; the nearest is "WAAA-FM". */
  public static String unknown(String kind, String written, Collection<String> known) {
    return "no "
        + kind
        + " "
        + Messages.quote(written)
        + " is known"
        + to(written, known).map(name -> "; the nearest is " + Messages.quote(name)).orElse("");
  }

  private static int distance(String wanted, String known) {
    // A shortened or lengthened name, like WAAA for WAAA-FM, is nearer than its edits suggest.
    int weight = known.contains(wanted) || wanted.contains(known) ? 1 : 4;
    return weight * LevenshteinDistance.getDefaultInstance().apply(wanted, known);
  }

  private static String comparable(String name) {
    return name.substring(0, Math.min(name.length(), MAX_COMPARED_LENGTH)).toLowerCase(Locale.ROOT);
  }
}
