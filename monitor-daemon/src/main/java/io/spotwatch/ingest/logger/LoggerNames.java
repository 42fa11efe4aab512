package io.spotwatch.ingest.logger;

import io.spotwatch.ingest.file.Recording;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sorts a logger's files into stations and dates them. It remembers names, to be asked again. */
public final class LoggerNames {
  /** How messages tell a user to settle what a name leaves open. */
  public record Remedies(String pattern, String zone, String dateOrder) {
    public static final Remedies OPTIONS = new Remedies("--name-pattern", "--zone", "--date-order");
    public static final Remedies KEYS = new Remedies("namePattern", "timeZone", "dateOrder");
  }

  /**
   * The files that could be dated.
   *
   * @param stations each one's files, in order of time
   * @param problems why each of the others could not
   */
  public record Sorted(
      NavigableMap<String, List<Recording>> stations,
      List<String> problems,
      List<String> warnings) {

    /** Whether two stations were recorded at the same time, so that they cannot be one. */
    public boolean hasSimultaneousStations() {
      return areSimultaneous(
          stations.values().stream()
              .map(files -> files.stream().map(Recording::requireStart))
              .toList());
    }

    /** All files as those of one station. */
    public List<Recording> together() {
      return stations.values().stream()
          .flatMap(List::stream)
          .sorted(Comparator.comparing(Recording::requireStart).thenComparing(Recording::path))
          .toList();
    }
  }

  private static final Pattern DATE_FOLDER =
      Pattern.compile("^[-_. \\d]+$|(?<!\\d)20\\d\\d(\\d{4})?(?!\\d)");
  private static final int HOURS_A_DAY = 24;
  private static final Duration MODIFIED_WITHIN = Duration.ofDays(2);

  private final Naming naming;
  private final Remedies remedies;
  private final Function<Path, List<NameReading>> reader;
  private final Function<FoundFile, Duration> probe;
  private final Map<Path, List<NameReading>> readings = new HashMap<>();
  private final Map<FoundFile, Duration> lengths = new HashMap<>();

  /** {@code probe} gives a file's length. It is needed only in the hour that comes twice. */
  public LoggerNames(
      Naming naming, Remedies remedies, Function<FoundFile, Duration> probe, Instant now) {
    this.naming = naming;
    this.remedies = remedies;
    this.probe = probe;
    NamePattern pattern = naming.pattern();
    reader = pattern == null ? new UsualNames(now)::read : pattern::read;
  }

  /** Whether the files' names all give times, and not the same one. */
  public boolean nameSeveralTimes(List<Path> files) {
    List<List<NameReading>> all = files.stream().map(reader).toList();
    return all.stream().noneMatch(List::isEmpty)
        && all.stream().map(one -> one.get(0).time()).distinct().count() > 1;
  }

  public Sorted sort(List<FoundFile> files) {
    readings.keySet().retainAll(files.stream().map(FoundFile::path).collect(Collectors.toSet()));
    lengths.keySet().retainAll(Set.copyOf(files));
    List<String> problems = new ArrayList<>();
    List<String> warnings = new ArrayList<>();
    LocalTimes times =
        new LocalTimes(
            Objects.requireNonNullElse(naming.zone(), ZoneOffset.UTC),
            file -> lengths.computeIfAbsent(file, probe),
            warnings::add);
    Set<String> orders = ordersThatFitAll(files);
    Map<String, List<LocalTimes.Named>> byName = new TreeMap<>();
    for (FoundFile file : files) {
      List<NameReading> left = narrow(file, orders);
      String problem = problemWith(file.path(), left, times);
      if (problem == null) {
        byName
            .computeIfAbsent(left.get(0).station(), station -> new ArrayList<>())
            .add(new LocalTimes.Named(file, left.get(0)));
      } else {
        problems.add(file.path() + ": it was not searched, because " + problem);
      }
    }
    NavigableMap<String, List<Recording>> stations = new TreeMap<>();
    byStation(byName)
        .forEach(
            (station, named) -> {
              if (mayBeHourRanges(named.stream().map(LocalTimes.Named::name).toList())) {
                named.forEach(one -> problems.add(hourRangeProblem(one)));
              } else {
                stations.put(station, times.place(named));
              }
            });
    return new Sorted(stations, problems, warnings);
  }

  /** Whether a station's times, like 06-09 and 09-12, would all be ranges of equally many hours. */
  private static boolean mayBeHourRanges(List<NameReading> names) {
    List<LocalTime> starts =
        names.stream().map(name -> name.time().toLocalTime()).distinct().toList();
    List<Integer> spansHours =
        starts.stream()
            .map(start -> Math.floorMod(start.getMinute() - start.getHour(), HOURS_A_DAY))
            .distinct()
            .toList();
    return names.stream().allMatch(NameReading::hasLooseMinute)
        && starts.stream().allMatch(start -> start.getMinute() <= HOURS_A_DAY)
        && starts.stream().anyMatch(start -> start.getMinute() > 0)
        && spansHours.size() == 1;
  }

  private String hourRangeProblem(LocalTimes.Named named) {
    return named.file().path()
        + ": it was not searched, because "
        + named.name().time().toLocalTime()
        + " in its name may be a range of hours; set "
        + remedies.pattern()
        + ", with %H-* for a range or %H-%M for a time";
  }

  /** Where a name gives no station, or several stations' files have the same, the folder does. */
  private static Map<String, List<LocalTimes.Named>> byStation(
      Map<String, List<LocalTimes.Named>> byName) {
    Map<String, List<LocalTimes.Named>> stations = new TreeMap<>();
    byName.forEach((name, files) -> addStations(name, files, name.isEmpty() ? 1 : 0, stations));
    return stations;
  }

  /** Names files for their last {@code depth} folders, or for as many more as tell them apart. */
  private static void addStations(
      String name,
      List<LocalTimes.Named> files,
      int depth,
      Map<String, List<LocalTimes.Named>> stations) {
    files.stream()
        .collect(
            Collectors.groupingBy(
                named -> {
                  List<String> folders = named.name().folders();
                  return depth == 0
                      ? name
                      : String.join(
                          "/",
                          folders.subList(Math.max(0, folders.size() - depth), folders.size()));
                }))
        .forEach(
            (station, some) -> {
              if (areSimultaneous(startsByFolder(some))) {
                addStations(name, some, depth + 1, stations);
              } else {
                stations
                    .computeIfAbsent(
                        station.isEmpty() ? "logger" : station, key -> new ArrayList<>())
                    .addAll(some);
              }
            });
  }

  private static List<Stream<Instant>> startsByFolder(List<LocalTimes.Named> files) {
    return files.stream()
        .map(LocalTimes.Named::name)
        .collect(Collectors.groupingBy(NameReading::folders))
        .values()
        .stream()
        .map(names -> names.stream().map(name -> name.time().toInstant(ZoneOffset.UTC)))
        .toList();
  }

  /** Whether files of two groups begin within a minute of each other. */
  private static boolean areSimultaneous(List<Stream<Instant>> groups) {
    NavigableSet<Instant> earlier = new TreeSet<>();
    for (Stream<Instant> group : groups) {
      List<Instant> starts = group.toList();
      if (starts.stream()
          .anyMatch(
              start -> !earlier.subSet(start.minusSeconds(59), start.plusSeconds(60)).isEmpty())) {
        return true;
      }
      earlier.addAll(starts);
    }
    return false;
  }

  /** One name like 19-01-2026 settles the order for all. */
  private Set<String> ordersThatFitAll(List<FoundFile> files) {
    Set<String> orders = new HashSet<>(Set.of("ymd", "dmy", "mdy"));
    files.stream()
        .map(this::readingsOf)
        .filter(some -> !some.isEmpty())
        .forEach(some -> orders.retainAll(some.stream().map(NameReading::order).toList()));
    return orders;
  }

  private List<NameReading> readingsOf(FoundFile file) {
    return readings.computeIfAbsent(file.path(), reader);
  }

  private List<NameReading> narrow(FoundFile file, Set<String> orders) {
    List<NameReading> left = readingsOf(file);
    for (Predicate<NameReading> test :
        List.<Predicate<NameReading>>of(
            name -> name.order().equalsIgnoreCase(String.valueOf(naming.dateOrder())),
            name -> orders.contains(name.order()),
            name ->
                Duration.between(name.time().toInstant(ZoneOffset.UTC), file.modified())
                        .abs()
                        .compareTo(MODIFIED_WITHIN)
                    < 0)) {
      if (left.size() > 1 && left.stream().anyMatch(test)) {
        left = left.stream().filter(test).toList();
      }
    }
    return left;
  }

  /** Whether no pattern could help: its name has room for a time at most, and no folder a date. */
  private static boolean lacksDate(Path file) {
    List<String> names = List.of(NameReading.textOf(file).split("/", -1));
    String name = names.get(names.size() - 1);
    return name.replaceAll("\\D", "").length() <= 4
        && names.subList(0, names.size() - 1).stream().noneMatch(DATE_FOLDER.asPredicate());
  }

  private @Nullable String problemWith(Path file, List<NameReading> left, LocalTimes times) {
    if (left.isEmpty() && lacksDate(file)) {
      return "neither its name nor its folders give a date; put each day's files in a folder named for it, like 2026-01-05/06.mp3";
    }
    if (left.isEmpty()) {
      return naming.pattern() == null
          ? "no start was recognised in its name; state the form of the names with "
              + remedies.pattern()
          : "its name is not of the form " + naming.pattern().text();
    }
    if (left.stream().map(NameReading::time).distinct().count() > 1) {
      return "its date can be read as "
          + left.stream()
              .map(name -> "" + name.time().toLocalDate())
              .distinct()
              .collect(Collectors.joining(" or "))
          + "; set "
          + remedies.dateOrder()
          + " or "
          + remedies.pattern();
    }
    NameReading name = left.get(0);
    if (naming.zone() == null && name.offset() == null) {
      return "its name has a local time, and no zone is stated; set " + remedies.zone();
    }
    return name.zoneName().isEmpty() || times.offsetNamed(name).isPresent()
        ? null
        : "its time is in "
            + name.zoneName()
            + ", which "
            + naming.zone()
            + " did not keep then; set "
            + remedies.zone();
  }
}
