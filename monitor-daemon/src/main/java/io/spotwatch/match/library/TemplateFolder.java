package io.spotwatch.match.library;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Flight;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Reads the templates folder, again and again, doing the work only for what has changed. A bad edit
 * is reported and leaves in place what was there before. Used by one thread at a time.
 */
public final class TemplateFolder {
  private static final Logger LOG = LoggerFactory.getLogger(TemplateFolder.class);

  public static final int MAX_TEMPLATES = 20_000;

  /** Fingerprints and index take about 17 MB an hour. */
  public static final Duration MAX_TOTAL = Duration.ofHours(200);

  /**
   * The result of reading one version of a file. If there is a {@code problem}, {@code loaded} is
   * the last good version, if any.
   */
  private record Reading(
      MediaFiles.Stamp stamp,
      TemplateKind kind,
      @Nullable Trim wantedTrim,
      @Nullable Loaded loaded,
      @Nullable String problem) {}

  private record Loaded(Fingerprinter.Print print, Trim trim) {}

  private final Path folder;
  private final MatcherSettings settings;
  private final Conventions conventions;
  private final Fingerprinter fingerprinter;
  private final Map<Path, Reading> readings = new ConcurrentHashMap<>();
  private Map<Path, MediaFiles.Stamp> lastListing = Map.of();
  private Map<Path, MediaFiles.Stamp> loadedListing = Map.of();
  private Manifest manifest = Manifest.EMPTY;
  private List<String> manifestProblems = List.of();
  private volatile KnownChannels channels = KnownChannels.NONE;
  private @Nullable Library current;

  public TemplateFolder(
      Path folder, MatcherSettings settings, Conventions conventions, Fingerprinter fingerprinter) {
    this.folder = folder;
    this.settings = settings;
    this.conventions = conventions;
    this.fingerprinter = fingerprinter;
  }

  /** Holds the flights to these channels from the next reading on, and returns this folder. */
  public TemplateFolder forChannels(KnownChannels known) {
    channels = known;
    return this;
  }

  KnownChannels channels() {
    return channels;
  }

  /** Reads the files that were read last, for the channels as they are now. */
  Library reread() {
    List<String> problems = new ArrayList<>();
    list(problems);
    return read(loadedListing, problems);
  }

  public Path path() {
    return folder;
  }

  public Conventions conventions() {
    return conventions;
  }

  /**
   * Reads the folder as it is now.
   *
   * @throws InputException if the folder cannot be read, or on the first load, its manifest
   */
  public Library load() {
    List<String> problems = new ArrayList<>();
    lastListing = list(problems);
    Library library = read(lastListing, problems);
    fingerprinter.prune();
    return library;
  }

  /**
   * Reads what has changed and has stood still since the last call, so that a file being copied in
   * is left until it is whole. Returns empty if there was nothing to read.
   *
   * @throws InputException if the folder cannot be read
   */
  public Optional<Library> reload() {
    List<String> problems = new ArrayList<>();
    Map<Path, MediaFiles.Stamp> listing = list(problems);
    Map<Path, MediaFiles.Stamp> settled = new TreeMap<>(loadedListing);
    // An editor saves by deleting and creating, so a file is gone only after two listings lack it.
    settled.keySet().removeIf(file -> !listing.containsKey(file) && !lastListing.containsKey(file));
    listing.forEach(
        (file, stamp) -> {
          if (stamp.equals(lastListing.get(file))) {
            settled.put(file, stamp);
          }
        });
    lastListing = listing;
    return settled.equals(loadedListing) ? Optional.empty() : Optional.of(read(settled, problems));
  }

  /**
   * Fingerprints a file that is not in the folder yet.
   *
   * @throws InputException if it would not load
   */
  void fingerprint(Path file, TemplateKind kind, Trim trim) {
    fingerprinter.print(file, kind, trim, settings.spotterFor(kind));
  }

  /** Those that were read last, loaded or not. */
  Set<Path> mediaFiles() {
    return Set.copyOf(readings.keySet());
  }

  Path manifestFile() {
    return manifestFile(loadedListing.keySet());
  }

  /** The manifest's path, under whatever case it was saved. */
  private Path manifestFile(Collection<Path> files) {
    return files.stream()
        .filter(file -> folder.relativize(file).toString().equalsIgnoreCase(Manifest.FILE_NAME))
        .findFirst()
        .orElse(folder.resolve(Manifest.FILE_NAME));
  }

  private Map<Path, MediaFiles.Stamp> list(List<String> problems) {
    try {
      FolderEdit.finishAny(folder);
      NavigableMap<Path, MediaFiles.Stamp> files = MediaFiles.list(folder, problems);
      files.keySet().removeIf(MediaFiles::hasUnfinishedName);
      return files;
    } catch (IOException failure) {
      throw InputException.unreadable(folder, failure);
    }
  }

  private Library read(Map<Path, MediaFiles.Stamp> listing, List<String> problems) {
    Path manifestFile = manifestFile(listing.keySet());
    if (!Objects.equals(listing.get(manifestFile), loadedListing.get(manifestFile))
        || !listing.containsKey(manifestFile)) {
      readManifest(listing.containsKey(manifestFile) ? manifestFile : null);
    }
    problems.addAll(manifestProblems);
    manifest.problemsOn(channels, manifestFile.toString()).forEach(problems::add);
    List<Path> files =
        listing.keySet().stream()
            .filter(file -> readings.containsKey(file) || MediaFiles.isMedia(file))
            .toList();
    if (files.size() > MAX_TEMPLATES) {
      throw new InputException(
          folder
              + ": there are "
              + files.size()
              + " ads, over the limit of "
              + MAX_TEMPLATES
              + "; move out those that no longer run");
    }
    Map<Path, Manifest.Line> lines = pair(files, manifestFile, problems);
    readings.keySet().retainAll(Set.copyOf(files));
    files.parallelStream()
        .forEach(file -> refresh(file, Objects.requireNonNull(listing.get(file)), lines.get(file)));
    loadedListing = listing;

    List<Library.Entry> entries = entries(files, lines, problems);
    List<Template> templates = entries.stream().map(Library.Entry::template).toList();
    Set<String> unloadedIds =
        files.stream()
            .filter(file -> Objects.requireNonNull(readings.get(file)).loaded == null)
            .map(file -> id(file, lines.get(file)))
            .collect(Collectors.toSet());
    Library before = current;
    if (before != null && templates.equals(before.catalog().templates())) {
      current =
          new Library(
              before.catalog(), entries, List.copyOf(problems), unloadedIds, before.loadedAt());
    } else {
      Instant now = Instant.now().truncatedTo(ChronoUnit.MILLIS);
      Instant loadedAt =
          before == null || now.isAfter(before.loadedAt()) ? now : before.loadedAt().plusMillis(1);
      current =
          new Library(
              new Catalog(templates, settings),
              entries,
              List.copyOf(problems),
              unloadedIds,
              loadedAt);
    }
    return current;
  }

  private void readManifest(@Nullable Path file) {
    try {
      Manifest edited = file == null ? Manifest.EMPTY : Manifest.read(file, conventions);
      edited.notes().stream()
          .filter(note -> !manifest.notes().contains(note))
          .forEach(note -> LOG.warn("{}", note));
      // At start there is nothing better to fall back on than the cells that could be read.
      if (current == null || manifest.faults().containsAll(edited.faults())) {
        manifest = edited;
        manifestProblems = edited.faults();
      } else {
        manifestProblems =
            edited.faults().stream().map(fault -> fault + " (the edit was not applied)").toList();
      }
    } catch (InputException unreadable) {
      if (current == null) {
        throw unreadable;
      }
      manifestProblems = List.of(unreadable.getMessage() + " (the edit was not applied)");
    }
  }

  private Map<Path, Manifest.Line> pair(
      List<Path> files, Path manifestFile, List<String> problems) {
    Map<Path, Manifest.Line> paired = manifest.pair(folder, files);
    Set<Manifest.Line> used = new HashSet<>(paired.values());
    manifest.lines().stream()
        .filter(line -> !used.contains(line))
        .forEach(
            line ->
                problems.add(
                    manifestFile
                        + ", row "
                        + line.row().number()
                        + ": there is no file \""
                        + line.file()
                        + "\"; add it, or correct or remove the row"));
    return paired;
  }

  private void refresh(Path file, MediaFiles.Stamp stamp, Manifest.@Nullable Line line) {
    TemplateKind kind = kind(file, line);
    Trim trim = line == null ? Trim.DETECTED : line.trim();
    Reading known = readings.get(file);
    if (known != null
        && known.stamp.equals(stamp)
        && known.kind == kind
        && Objects.equals(known.wantedTrim, trim)) {
      return;
    }
    Loaded lastGood = known == null || known.kind != kind ? null : known.loaded;
    try {
      if (trim == null) {
        throw new InputException(file + ": its trim could not be read; correct that cell");
      }
      Fingerprinter.Print print = fingerprinter.print(file, kind, trim, settings.spotterFor(kind));
      // Keeping the same object tells the matcher that an airing under way is of the same ad.
      boolean isSame =
          lastGood != null
              && lastGood.print.fileId().equals(print.fileId())
              && lastGood.print.excerpt().equals(print.excerpt());
      readings.put(
          file,
          new Reading(
              stamp,
              kind,
              trim,
              new Loaded(lastGood != null && isSame ? lastGood.print : print, trim),
              null));
    } catch (InputException bad) {
      String outcome = lastGood == null ? "" : " (the previous version stays in use)";
      readings.put(file, new Reading(stamp, kind, trim, lastGood, bad.getMessage() + outcome));
    }
  }

  private List<Library.Entry> entries(
      List<Path> files, Map<Path, Manifest.Line> lines, List<String> problems) {
    // When two files claim an id, the one that already has it keeps it.
    Set<Path> incumbents =
        current == null
            ? Set.of()
            : current.entries().stream().map(Library.Entry::file).collect(Collectors.toSet());
    Map<String, Library.Entry> byId = new TreeMap<>();
    long totalSamples = 0;
    for (Path file :
        files.stream().sorted(Comparator.comparing(path -> !incumbents.contains(path))).toList()) {
      Reading reading = Objects.requireNonNull(readings.get(file));
      if (reading.problem != null) {
        problems.add(reading.problem);
      }
      if (reading.loaded == null) {
        continue;
      }
      Library.Entry entry = entry(file, reading.kind, reading.loaded, lines.get(file));
      Library.Entry holder = byId.get(entry.template().id());
      if (holder != null) {
        problems.add(
            file
                + ": the id \""
                + entry.template().id()
                + "\" already belongs to "
                + holder.file()
                + "; rename or remove one of them");
      } else if (totalSamples + entry.template().samples() > Samples.of(MAX_TOTAL)) {
        problems.add(
            file
                + ": the library is at its limit of "
                + MAX_TOTAL.toHours()
                + " hours; move out ads that no longer run");
      } else {
        totalSamples += entry.template().samples();
        byId.put(entry.template().id(), entry);
      }
    }
    return byId.values().stream().map(entry -> withDetailsOfItsAd(entry, byId)).toList();
  }

  /** Another recording of an ad has that ad's details and flight, whatever its own row says. */
  private static Library.Entry withDetailsOfItsAd(
      Library.Entry entry, Map<String, Library.Entry> byId) {
    Template own = entry.template();
    Library.Entry ad = byId.get(own.metadata().getOrDefault(Ad.VERSION_OF, ""));
    if (ad == null) {
      return entry;
    }
    Map<String, String> details = new LinkedHashMap<>(ad.template().metadata());
    details.put(Ad.VERSION_OF, ad.template().id());
    Template version =
        new Template(
            own.id(),
            own.kind(),
            own.samples(),
            own.fingerprint(),
            details,
            ad.template().flight());
    return new Library.Entry(
        version,
        entry.file(),
        entry.contentId(),
        entry.trim(),
        entry.excerpt(),
        entry.hasPictures());
  }

  private Library.Entry entry(
      Path file, TemplateKind kind, Loaded loaded, Manifest.@Nullable Line line) {
    Fingerprinter.Print print = loaded.print;
    Template template =
        new Template(
            id(file, line),
            kind,
            print.excerpt().samples(),
            print.fingerprint(),
            line == null ? Map.of() : line.metadata(),
            line == null ? Flight.ALWAYS : line.flight().withChannelZones(channels.zones()));
    return new Library.Entry(
        template, file, print.contentId(), loaded.trim, print.excerpt(), print.hasPictures());
  }

  private static String id(Path file, Manifest.@Nullable Line line) {
    return line == null || line.id().isEmpty() ? Folders.stem(file) : line.id();
  }

  private static TemplateKind kind(Path file, Manifest.@Nullable Line line) {
    if (line != null && line.kind() != null) {
      return line.kind();
    }
    return Folders.stem(file).toLowerCase(Locale.ROOT).startsWith("music-")
        ? TemplateKind.MUSIC
        : TemplateKind.SPOT;
  }
}
