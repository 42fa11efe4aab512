package io.spotwatch.ingest.logger;

import io.spotwatch.base.io.Digests;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.ledger.SearchedFiles;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Works out which of one station's files are still to be searched, and what to play around them.
 */
public final class SearchPlan {
  /** A file that began longer ago than this is not looked for as a neighbour. */
  private static final Duration LONGEST_FILE = Duration.ofDays(2);

  /** A file from another scan that overlaps by more is another recording of the same time. */
  private static final Duration LONGEST_OVERLAP = Duration.ofMinutes(3);

  private record Key(Instant start, String name) {
    static Key of(Instant start, Path path) {
      return new Key(start.truncatedTo(ChronoUnit.MILLIS), String.valueOf(path.getFileName()));
    }
  }

  private final List<Recording> files;
  private final Map<Key, SearchedFiles.Entry> searched = new HashMap<>();
  private final Map<Recording, Instant> redated = new HashMap<>();
  private final Set<Recording> replaced = new HashSet<>();
  private final Predicate<String> isSameSearch;
  private final Duration reach;

  /**
   * Plans for {@code files}, which are in order of time.
   *
   * @param ledger null if nothing is remembered
   * @param isSameSearch whether a file that was searched with this digest needs no other search
   */
  public SearchPlan(
      String channel,
      List<Recording> files,
      @Nullable SearchedFiles ledger,
      Predicate<String> isSameSearch,
      Duration reach)
      throws IOException {
    this.files = files;
    this.isSameSearch = isSameSearch;
    this.reach = reach;
    if (ledger != null && !files.isEmpty()) {
      Instant from = files.get(0).requireStart().minus(LONGEST_FILE);
      Instant to = files.get(files.size() - 1).requireStart().plus(LONGEST_FILE);
      List<SearchedFiles.Entry> entries = ledger.of(channel);
      entries.stream()
          .filter(entry -> !entry.start().isBefore(from) && !entry.start().isAfter(to))
          .forEach(entry -> searched.put(Key.of(entry.start(), entry.path()), entry));
      Map<Long, List<SearchedFiles.Entry>> bySize =
          entries.stream().collect(Collectors.groupingBy(SearchedFiles.Entry::bytes));
      for (Recording file : files) {
        SearchedFiles.Entry entry = searched.get(Key.of(file.requireStart(), file.path()));
        FoundFile now = FoundFile.at(file.path());
        if (entry == null) {
          bySize.getOrDefault(now.bytes(), List.of()).stream()
              .filter(earlier -> isSameFile(earlier, now))
              .findFirst()
              .filter(
                  earlier ->
                      !earlier.start().equals(Key.of(file.requireStart(), file.path()).start))
              .ifPresent(earlier -> redated.put(file, earlier.start()));
        } else if (!holdsTheSame(entry, now)) {
          if (file.bytes() <= entry.bytes()) {
            replaced.add(file);
          }
        } else if (!now.modified().equals(entry.modified())) {
          // So that a copy is read only once to be recognised.
          ledger.save(channel, entry.at(file.path(), now.modified()));
        }
      }
    }
  }

  /** Names each file that has changed since it was searched, other than by growing. */
  public List<String> replacements() {
    return files.stream()
        .filter(replaced::contains)
        .map(
            file ->
                file.path()
                    + ": it has changed, and is searched again. The airings that were found in it before still count; reject any that should not")
        .toList();
  }

  /**
   * Names each file that was stored under another start, as when a zone or a name has been
   * corrected since. Searching it again would count its airings twice.
   */
  public List<String> redatings() {
    return files.stream()
        .filter(redated::containsKey)
        .map(
            file ->
                file.path()
                    + ": it now begins at "
                    + file.requireStart()
                    + ", but its airings are stored as from "
                    + redated.get(file))
        .toList();
  }

  public boolean isRedated(Recording file) {
    return redated.containsKey(file);
  }

  /** How far past an edge to play: a slowed airing of the longest ad, and the time to decide it. */
  public static Duration reachFor(Library library) {
    double longest =
        library.entries().stream().mapToDouble(entry -> entry.template().seconds()).max().orElse(0);
    return Duration.ofSeconds(Math.round(1.1 * longest) + 15);
  }

  public boolean isSearched(Recording file) {
    return entryOf(file)
        .filter(entry -> entry.isWhole() && entry.bytes() == file.bytes())
        .isPresent();
  }

  /**
   * Playlists of the files that are not searched yet, in order.
   *
   * @param isWanted false for a file that is to be left out for now
   * @param longest a playlist ends at each multiple of this, so that several can be played at once
   */
  public List<Playlist> playlists(Predicate<Recording> isWanted, Duration longest) {
    List<Recording> all = withNeighboursFromOtherScans();
    Set<Recording> pending =
        files.stream()
            .filter(file -> !isSearched(file))
            .filter(isWanted)
            .collect(Collectors.toSet());
    List<Playlist> playlists = new ArrayList<>();
    for (int first = 0; first < all.size(); first++) {
      if (pending.contains(all.get(first))) {
        int last = first;
        while (last + 1 < all.size()
            && pending.contains(all.get(last + 1))
            && slot(all.get(last + 1), longest) == slot(all.get(first), longest)) {
          last++;
        }
        playlists.add(playlist(all, first, last));
        first = last;
      }
    }
    return playlists;
  }

  private Playlist playlist(List<Recording> all, int first, int last) {
    Recording opening = all.get(first);
    // A file that has changed since it was searched to its end may have changed anywhere.
    Instant from =
        entryOf(opening)
            .filter(entry -> !entry.isWhole() && entry.bytes() <= opening.bytes())
            .map(SearchedFiles.Entry::until)
            .orElse(null);
    Instant earliest = Objects.requireNonNullElse(from, opening.requireStart()).minus(reach);
    int before = first;
    while (before > 0
        && all.get(before).requireStart().isAfter(earliest)
        && leadsUpTo(all.get(before - 1), opening, earliest)) {
      before--;
    }
    int after = last + 1;
    while (after < all.size()
        && all.get(after).requireStart().isBefore(all.get(last + 1).requireStart().plus(reach))) {
      after++;
    }
    return new Playlist(
        List.copyOf(all.subList(before, first)),
        List.copyOf(all.subList(first, last + 1)),
        List.copyOf(all.subList(last + 1, after)),
        from,
        reach);
  }

  /** A file whose end is not known has to be played to find out. */
  private boolean leadsUpTo(Recording file, Recording next, Instant earliest) {
    SearchedFiles.Entry entry = searched.get(Key.of(file.requireStart(), file.path()));
    return file.requireStart().isBefore(next.requireStart())
        && (entry == null
            || !entry.isWhole()
            || entry.bytes() != file.bytes()
            || (entry.until().isAfter(earliest)
                && entry.until().isBefore(next.requireStart().plus(LONGEST_OVERLAP))));
  }

  /** Files that earlier scans were given serve as neighbours while they are where they were. */
  private List<Recording> withNeighboursFromOtherScans() {
    Set<Instant> starts =
        files.stream()
            .map(file -> Key.of(file.requireStart(), file.path()).start)
            .collect(Collectors.toSet());
    Set<Path> paths =
        files.stream().map(file -> file.path().toAbsolutePath()).collect(Collectors.toSet());
    Stream<Recording> others =
        searched.values().stream()
            .filter(
                entry ->
                    entry.isWhole()
                        && !starts.contains(entry.start())
                        && !paths.contains(entry.path()))
            .filter(entry -> holdsTheSame(entry, FoundFile.at(entry.path())))
            .map(entry -> new Recording(entry.path(), entry.bytes(), entry.start(), Duration.ZERO));
    return Stream.concat(files.stream(), others)
        .sorted(Comparator.comparing(Recording::requireStart))
        .toList();
  }

  /** A recorder may write every hour to the same name, and at the same size. */
  private static boolean holdsTheSame(SearchedFiles.Entry entry, FoundFile file) {
    return file.bytes() == entry.bytes()
        && (file.modified().equals(entry.modified())
            || contentOf(file.path()).equals(entry.content()));
  }

  /**
   * Two silent hours have the same bytes, so it must also have the same name, or have been renamed.
   */
  private static boolean isSameFile(SearchedFiles.Entry entry, FoundFile file) {
    return entry.path().normalize().equals(file.path().toAbsolutePath().normalize())
        ? holdsTheSame(entry, file)
        : file.modified().equals(entry.modified())
            && !Files.exists(entry.path())
            && contentOf(file.path()).equals(entry.content());
  }

  private static String contentOf(Path file) {
    try {
      return Digests.sampled(file);
    } catch (IOException reportedWhenPlayed) {
      return "";
    }
  }

  private Optional<SearchedFiles.Entry> entryOf(Recording file) {
    return Optional.ofNullable(searched.get(Key.of(file.requireStart(), file.path())))
        .filter(entry -> isSameSearch.test(entry.search()) && !replaced.contains(file));
  }

  private static long slot(Recording file, Duration length) {
    return Math.floorDiv(file.requireStart().getEpochSecond(), length.toSeconds());
  }

  /** What to remember of a file that has been searched as far as {@code until}. */
  public static SearchedFiles.Entry entryFor(
      Recording file, Instant until, boolean isWhole, String search) {
    return new SearchedFiles.Entry(
        file.path(),
        file.bytes(),
        FoundFile.at(file.path()).modified(),
        file.requireStart(),
        until,
        isWhole,
        search,
        contentOf(file.path()));
  }
}
