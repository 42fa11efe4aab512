package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.ledger.shared.LibraryFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps a templates folder the same as the library that several daemons share, both ways. It
 * remembers in the folder what it last agreed on, so an empty folder is filled, and does not empty
 * the library. Used by one thread at a time.
 */
public final class FolderMirror {
  private static final Logger LOG = LoggerFactory.getLogger(FolderMirror.class);
  private static final String AGREED = ".shared.json";
  private static final String SET_ASIDE = ".conflicts";
  private static final Duration STILL_FOR = Duration.ofSeconds(1);

  private record Stamp(long bytes, long modifiedMillis) {
    static Stamp of(Path file) {
      return new Stamp(file.toFile().length(), file.toFile().lastModified());
    }
  }

  private record Copy(String sha256, Stamp stamp) {}

  private record Agreed(int version, String site, long filesVersion, Map<String, Copy> files) {
    static final Agreed NOTHING = new Agreed(1, "", 0, Map.of());

    @Nullable String digestOf(String path) {
      return files.containsKey(path) ? files.get(path).sha256 : null;
    }
  }

  /**
   * Since when a path has differed from what was agreed, in this way. {@code stamp} is null if it
   * is gone.
   */
  private record Difference(@Nullable Stamp stamp, Deadline stillAt) {}

  private final Path folder;
  private final LibraryFiles shared;
  private final Clock clock;
  private Map<String, Difference> differences = Map.of();
  private volatile Agreed agreed = Agreed.NOTHING;
  private @Nullable Stamp agreedStamp;
  private boolean hasCompared;

  public FolderMirror(Path folder, LibraryFiles shared, Clock clock) throws IOException {
    this.folder = Files.createDirectories(folder.toAbsolutePath());
    this.shared = shared;
    this.clock = clock;
    if (!Files.isWritable(folder)) {
      throw new InputException(
          folder
              + ": with a bucket this folder follows the shared library, so it must be writable; give this user access, or name a folder in dataDir");
    }
    readAgreed();
  }

  /** Passes on every file of a templates folder, by its path there, while no editor changes it. */
  public static void whileStill(Path folder, IOConsumer<Set<String>> reader) throws IOException {
    try (FolderEdit unused = Files.isWritable(folder) ? new FolderEdit(folder) : null) {
      reader.accept(list(folder, new ArrayList<>()).keySet());
    }
  }

  /** Of the shared files, as the folder last had them. */
  public long version() {
    return agreed.filesVersion;
  }

  /**
   * Shares the changes that have stood still, and takes up those of other daemons. Tells whether
   * the folder or its version has changed.
   */
  public boolean sync() throws IOException {
    return sync(!hasCompared, Set.of());
  }

  /**
   * Shares an edit of these paths.
   *
   * @throws ConflictException if another daemon has changed one of them first. The edit is then
   *     undone.
   */
  void share(Set<String> edited) throws IOException {
    sync(false, edited);
  }

  private boolean sync(boolean takesAll, Set<String> edited) throws IOException {
    long before = version();
    readAgreed();
    if (hasCompared && changes(false, edited).isEmpty() && shared.version() == version()) {
      return version() != before;
    }
    boolean isUndone;
    try (FolderEdit edit = new FolderEdit(folder)) {
      readAgreed();
      LibraryFiles.Listing found = shared.list();
      agreed = found.site().equals(agreed.site) ? agreed : Agreed.NOTHING;
      Map<String, @Nullable Copy> own = upload(changes(takesAll, edited), found);
      Set<String> losers = new HashSet<>();
      LibraryFiles.Listing listing = shared.change(digests -> push(own, digests, edited, losers));
      isUndone = !Collections.disjoint(losers, edited);
      Agreed next = pull(listing, own, edited, edit);
      edit.write(folder.resolve(AGREED), Json.write(next).getBytes(UTF_8));
      edit.commit();
      agreed = next;
    }
    hasCompared = true;
    if (isUndone) {
      throw new ConflictException("The library has just been changed on another host; try again");
    }
    return true;
  }

  /** The paths that differ from what was agreed, and are not still being copied in. */
  private Map<String, @Nullable Stamp> changes(boolean takesAll, Set<String> edited)
      throws IOException {
    List<String> problems = new ArrayList<>();
    Map<String, Stamp> files = list(folder, problems);
    Map<String, Difference> now = new HashMap<>();
    Map<String, @Nullable Stamp> ripe = new HashMap<>();
    // What cannot be listed has not been removed.
    for (String path :
        Stream.concat(
                files.keySet().stream(),
                problems.isEmpty() ? agreed.files.keySet().stream() : Stream.empty())
            .distinct()
            .toList()) {
      Stamp stamp = files.get(path);
      Copy known = agreed.files.get(path);
      if (known == null || !known.stamp.equals(stamp)) {
        Difference earlier = differences.get(path);
        Difference difference =
            earlier != null && Objects.equals(earlier.stamp, stamp)
                ? earlier
                : new Difference(stamp, clock.deadlineIn(STILL_FOR));
        now.put(path, difference);
        if (takesAll || edited.contains(path) || difference.stillAt.hasPassed()) {
          ripe.put(path, stamp);
        }
      }
    }
    differences = now;
    return ripe;
  }

  /** A file that is gone maps to null. */
  private Map<String, @Nullable Copy> upload(
      Map<String, @Nullable Stamp> changes, LibraryFiles.Listing found) throws IOException {
    Set<String> there = new HashSet<>(found.digests().values());
    Map<String, @Nullable Copy> own = new HashMap<>();
    for (Map.Entry<String, @Nullable Stamp> change : changes.entrySet()) {
      Path file = folder.resolve(change.getKey());
      Stamp stamp = change.getValue();
      if (stamp == null) {
        own.put(change.getKey(), null);
      } else if (Files.isReadable(file)) {
        String sha256 = Digests.of(file);
        if (there.add(sha256)) {
          shared.upload(sha256, file);
        }
        if (!stamp.equals(Stamp.of(file))) {
          throw new IOException(file + " changed while it was being shared");
        }
        own.put(change.getKey(), new Copy(sha256, stamp));
      }
    }
    return own;
  }

  /**
   * Where both sides have changed a path, the first to have been shared stands. An edit loses as a
   * whole.
   */
  private void push(
      Map<String, @Nullable Copy> own,
      Map<String, String> digests,
      Set<String> edited,
      Set<String> losers) {
    // A newcomer's copy of a master that has been retired or renamed must not come back as an ad.
    Set<String> known = agreed.site.isEmpty() ? Set.copyOf(digests.values()) : Set.of();
    own.forEach(
        (path, copy) -> {
          String mine = copy == null ? null : copy.sha256;
          String theirs = digests.get(path);
          if (!Objects.equals(mine, theirs)
              && (!Objects.equals(theirs, agreed.digestOf(path))
                  || (mine != null && known.contains(mine)))) {
            losers.add(path);
          }
        });
    if (!Collections.disjoint(losers, edited)) {
      losers.addAll(edited);
    }
    own.forEach(
        (path, copy) ->
            digests.compute(
                path,
                (any, theirs) ->
                    losers.contains(path) ? theirs : copy == null ? null : copy.sha256));
  }

  private Agreed pull(
      LibraryFiles.Listing listing,
      Map<String, @Nullable Copy> own,
      Set<String> edited,
      FolderEdit edit)
      throws IOException {
    Map<String, Copy> files = new TreeMap<>(agreed.files);
    own.forEach((path, copy) -> files.compute(path, (any, before) -> copy));
    for (String path :
        Stream.concat(files.keySet().stream(), listing.digests().keySet().stream())
            .distinct()
            .toList()) {
      String wanted = listing.digests().get(path);
      Copy had = files.get(path);
      Path file = folder.resolve(path);
      if (had != null && had.sha256.equals(wanted)) {
        continue;
      }
      boolean isOwnWork =
          Files.exists(file)
              && !edited.contains(path)
              && (own.containsKey(path)
                  ? !Objects.equals(had == null ? null : had.sha256, agreed.digestOf(path))
                  : had == null || !had.stamp.equals(Stamp.of(file)));
      if (isOwnWork) {
        Path kept =
            folder
                .resolve(SET_ASIDE)
                .resolve(Long.toString(clock.now().toEpochMilli()))
                .resolve(path);
        LOG.error(
            "{} differs from the shared library, which stands. It is kept as {}; make that change again if it is wanted",
            file,
            kept);
        Files.createDirectories(Objects.requireNonNull(kept.getParent()));
        Files.copy(file, kept);
      }
      if (wanted == null) {
        edit.delete(file);
        files.remove(path);
      } else {
        files.put(path, download(wanted, file, edit));
      }
    }
    return new Agreed(1, listing.site(), listing.version(), files);
  }

  private Copy download(String sha256, Path file, FolderEdit edit) throws IOException {
    StoredObject master = shared.content(sha256);
    try (InputStream content = master.open()) {
      Path staged = edit.write(file, content);
      if (!Digests.of(staged).equals(sha256)) {
        throw new IOException(
            master + ", which is " + file.getFileName() + ", is damaged; add that ad again");
      }
      return new Copy(sha256, Stamp.of(staged));
    }
  }

  /** Another daemon may have the same folder. */
  private void readAgreed() throws IOException {
    Path file = folder.resolve(AGREED);
    Stamp stamp = Stamp.of(file);
    if (!stamp.equals(agreedStamp)) {
      try {
        agreed = Json.read(Files.readString(file), Agreed.class);
      } catch (NoSuchFileException | IllegalArgumentException none) {
        agreed = Agreed.NOTHING;
      }
      agreedStamp = stamp;
    }
  }

  private static Map<String, Stamp> list(Path folder, List<String> problems) throws IOException {
    Map<String, Stamp> files = new TreeMap<>();
    MediaFiles.list(folder, problems)
        .forEach(
            (file, stamp) -> {
              if (!MediaFiles.hasUnfinishedName(file)) {
                files.put(
                    folder.relativize(file).toString(),
                    new Stamp(stamp.bytes(), stamp.modified().toMillis()));
              }
            });
    new FolderStore(folder)
        .list(
            RetiredFiles.RETIRED,
            batch ->
                batch.forEach(
                    item ->
                        files.put(
                            item.key(), new Stamp(item.bytes(), item.storedAt().toEpochMilli()))));
    return files;
  }
}
