package io.spotwatch.ingest.logger;

import io.spotwatch.base.io.Folders;
import io.spotwatch.ingest.file.Recording;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** Turns the local times in one station's names into moments, also where the clocks change. */
final class LocalTimes {
  /** A file is last written to when it ends, give or take a slow copy. */
  private static final Duration MODIFIED_WITHIN = Duration.ofMinutes(5);

  /** A file, and what its name says. */
  record Named(FoundFile file, NameReading name) {}

  private final ZoneId zone;
  private final Function<FoundFile, Duration> lengths;
  private final Consumer<String> warnings;

  LocalTimes(ZoneId zone, Function<FoundFile, Duration> lengths, Consumer<String> warnings) {
    this.zone = zone;
    this.lengths = lengths;
    this.warnings = warnings;
  }

  /**
   * The offset that a name like CEST stands for in this zone at a time; empty if it is another
   * zone's.
   */
  Optional<ZoneOffset> offsetNamed(NameReading name) {
    DateTimeFormatter names = DateTimeFormatter.ofPattern("zzz", Locale.US);
    return zone.getRules().getValidOffsets(name.time()).stream()
        .filter(
            offset ->
                names.format(name.time().toInstant(offset).atZone(zone)).equals(name.zoneName()))
        .findFirst();
  }

  /** In order of time. */
  List<Recording> place(List<Named> files) {
    List<Recording> placed = new ArrayList<>();
    Map<LocalDateTime, List<Named>> repeated = new TreeMap<>();
    for (Named named : files) {
      NameReading name = named.name;
      ZoneOffset stated =
          name.zoneName().isEmpty() ? name.offset() : offsetNamed(name).orElseThrow();
      int offsets = zone.getRules().getValidOffsets(name.time()).size();
      if (stated == null && offsets == 2) {
        repeated.computeIfAbsent(name.time(), time -> new ArrayList<>()).add(named);
        continue;
      }
      if (stated == null && offsets == 0) {
        warnings.accept(
            named.file.path()
                + ": the clocks in "
                + zone
                + " skipped the time in its name, so the logger "
                + "may keep another zone's time, and its files may be misdated");
      }
      placed.add(recording(named, name.time().atZone(stated == null ? zone : stated).toInstant()));
    }
    repeated.values().forEach(twins -> placed.addAll(placeInRepeatedHour(twins)));
    placed.sort(Comparator.comparing(Recording::requireStart).thenComparing(Recording::path));
    return placed;
  }

  /** Files that have the same time, one of those that came twice when the clocks went back. */
  private List<Recording> placeInRepeatedHour(List<Named> twins) {
    // A logger gives the second a longer name, like "02 (1).mp3".
    twins.sort(
        Comparator.comparing((Named named) -> Folders.stem(named.file.path()).length())
            .thenComparing(named -> named.file.path()));
    List<Recording> placed = new ArrayList<>();
    for (Named named : twins) {
      ZonedDateTime first = named.name.time().atZone(zone).withEarlierOffsetAtOverlap();
      Instant early = first.toInstant();
      Instant late = first.withLaterOffsetAtOverlap().toInstant();
      Duration length = lengths.apply(named.file);
      Instant began = named.file.modified().minus(length);
      Optional<Instant> byModified =
          Stream.of(early, late)
              .filter(start -> Duration.between(start, began).abs().compareTo(MODIFIED_WITHIN) < 0)
              .findFirst();
      boolean isSecond =
          twins.subList(0, placed.size()).stream()
              .anyMatch(
                  other ->
                      Folders.extension(other.file.path())
                          .equals(Folders.extension(named.file.path())));
      boolean spansBoth = early.plus(length).isAfter(late.plus(MODIFIED_WITHIN));
      if (byModified.isEmpty() && twins.size() == 1 && !spansBoth) {
        warnings.accept(
            named.file.path()
                + ": the time in its name came twice, as the clocks went back. It is taken "
                + "for the first, and its times are early by the change if it was the second; "
                + "add the offset to its name, like "
                + DateTimeFormatter.ofPattern("xx").format(first.withLaterOffsetAtOverlap()));
      }
      placed.add(recording(named, byModified.orElse(isSecond ? late : early)));
    }
    return placed;
  }

  private static Recording recording(Named named, Instant start) {
    return new Recording(named.file.path(), named.file.bytes(), start, named.name.precision());
  }
}
