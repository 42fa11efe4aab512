package io.spotwatch.match.library;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.match.Flight;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * The channels on which a library is used.
 *
 * @param zones of those that have their own
 * @param areAll false if other hosts or other recordings may have more
 */
public record KnownChannels(Set<String> ids, Map<String, ZoneId> zones, boolean areAll) {
  public static final KnownChannels NONE = new KnownChannels(Set.of(), Map.of(), false);

  /** What keeps a flight from meaning what it says, each with its remedy. */
  Stream<String> problemsWith(Flight flight) {
    Stream<String> unknown =
        flight.channels().stream()
            .sorted()
            .filter(name -> isUnknown(name, flight.channels()))
            .filter(name -> areAll || ids.stream().anyMatch(id -> gist(id).equals(gist(name))))
            .map(
                name ->
                    Nearest.unknown("channel", name, ids)
                        + ". Write its id, or its airings there are out of flight");
    Stream<String> undated =
        ids.stream()
            .filter(id -> flight.lacksZone() && !zones.containsKey(id))
            .filter(id -> flight.channels().isEmpty() || flight.channels().contains(id))
            .sorted()
            .limit(1)
            .map(
                id ->
                    "its dates cannot be applied, since no time zone is stated for the channel "
                        + Messages.quote(id)
                        + "; set timeZone in the configuration, or write them like 2026-01-19[Europe/Berlin]");
    return Stream.concat(unknown, undated);
  }

  /** An item with spaces is listed both whole and word by word, and either way will do. */
  private boolean isUnknown(String name, Set<String> listed) {
    boolean isWordOfAnother =
        listed.stream().anyMatch(other -> !other.equals(name) && words(other).contains(name));
    return !isWordOfAnother && !ids.contains(name) && !ids.containsAll(words(name));
  }

  private static List<String> words(String name) {
    return List.of(name.split("\\s+", -1));
  }

  private static String gist(String id) {
    return id.toLowerCase(Locale.ROOT).replaceAll("[- ](am|fm|tv|dt)$|[^\\p{L}\\p{N}]", "");
  }
}
