package io.spotwatch.app.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.app.config.Config;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.Snapshot;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.journal.Journal;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.ledger.shared.SegmentIndex;
import io.spotwatch.match.library.FolderMirror;
import io.spotwatch.monitor.evidence.References;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Predicate;

/**
 * Writes all of a site to one file, beside its daemons. Whatever moves on while it runs is taken
 * before the place that it moves to.
 */
public final class Backup {
  /** {@code missing} are the clips and segments that the store should have had. */
  public record Outcome(long files, long bytes, List<String> missing) {}

  private final Config config;
  private final StoreReader store;
  private final BackupFile out;
  private final Instant now;
  private final FolderStore local;
  private final List<String> missing = new ArrayList<>();

  private Backup(Config config, StoreReader store, BackupFile out, Instant now) {
    this.config = config;
    this.store = store;
    this.out = out;
    this.now = now;
    local = new FolderStore(config.dataDir());
  }

  /** Whether a file is a backup, or empty, and so may be replaced by one. */
  public static boolean isOne(Path file) throws IOException {
    return Files.isRegularFile(file)
        && BackupFile.HEADER.startsWith(
            new String(new FolderStore(file).get("").bytes(0, BackupFile.HEADER.length()), UTF_8));
  }

  /**
   * The file appears only once it is whole. It holds stations' passwords, so only its owner may
   * read it.
   */
  public static Outcome write(Config config, Path file, Instant now) throws IOException {
    try (StoreReader store = new StoreReader(config.store())) {
      Path scratch = Files.createTempDirectory(file.toAbsolutePath().resolveSibling(""), ".backup");
      try {
        Path partial = Files.createTempFile(scratch, "", ".tar");
        try (BackupFile out = new BackupFile(partial, scratch, now)) {
          List<String> missing = new Backup(config, store, out, now).addAll(scratch);
          long files = out.finish(now);
          Folders.sync(partial);
          return new Outcome(
              files,
              Files.size(Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE)),
              missing);
        }
      } finally {
        Folders.deleteTree(scratch);
      }
    }
  }

  private List<String> addAll(Path scratch) throws IOException {
    addWaiting();
    try (Snapshot tables = Snapshot.of(store, scratch)) {
      addLibrary();
      missing.addAll(tables.takeClips(store, clip -> add(clip, now)));
    }
    addFolder(store.objects(), References.FOLDER, key -> true);
    addFolder(store.objects(), CandidateBook.CLIPS, key -> true);
    addFolder(local, "discovery", key -> !key.startsWith(CandidateBook.CLIPS));
    addArchive();
    out.add(Snapshot.FILE_NAME, scratch.resolve(Snapshot.FILE_NAME));
    return missing;
  }

  /**
   * An event that goes on to the store meanwhile is in the tables, with its clip. Its own file goes
   * before its clip does, so it is read last.
   */
  private void addWaiting() throws IOException {
    Set<String> clips = addFolder(local, Journal.FOLDER, key -> key.endsWith(".clip"));
    addFolder(
        local,
        Journal.FOLDER,
        key ->
            !key.endsWith(".clip")
                && (clips.contains(key.replaceFirst("\\.\\w+$", ".clip"))
                    || !Files.exists(local.file(key.replaceFirst("\\.\\w+$", ".clip")))));
  }

  private void addLibrary() throws IOException {
    Map<String, String> shared =
        store.objects().isRemote() ? store.libraryFiles().list().digests() : Map.of();
    for (Map.Entry<String, String> file : shared.entrySet()) {
      StoredObject master = store.libraryFiles().content(file.getValue());
      OptionalLong bytes = master.size();
      if (bytes.isEmpty()) {
        missing.add(master + ", which is " + file.getKey());
        continue;
      }
      try (InputStream content = master.open()) {
        out.add(BackupFile.TEMPLATES + file.getKey(), now, bytes.getAsLong(), content);
      }
    }
    Path folder = config.templates();
    if (shared.isEmpty() && folder != null) {
      FolderMirror.whileStill(
          folder,
          paths -> {
            for (String path : paths) {
              out.add(BackupFile.TEMPLATES + path, folder.resolve(path));
            }
          });
    }
  }

  /** A segment is sealed, and then uploaded. One that is taken twice on its way is harmless. */
  private void addArchive() throws IOException {
    SegmentIndex index = store.segments().orElse(null);
    Archive archive = new Archive(config.dataDir(), index, new Ffmpeg(config.ffmpeg()));
    for (String channel : archive.channels()) {
      Map.Entry<String, byte[]> name = archive.idFile(channel);
      out.add(name.getKey(), now, name.getValue());
      String folder = name.getKey().substring(0, name.getKey().lastIndexOf('/'));
      addFolder(local, folder, key -> key.endsWith(".open"));
      addFolder(local, folder, key -> key.endsWith(".seg"));
      for (SegmentIndex.Entry entry :
          index == null
              ? List.<SegmentIndex.Entry>of()
              : index.find(channel, Long.MIN_VALUE, Long.MAX_VALUE)) {
        if (!add(entry.object(), entry.storedAt())
            && Objects.requireNonNull(index)
                .find(channel, Long.MIN_VALUE, Long.MAX_VALUE)
                .contains(entry)) {
          missing.add(entry.object().toString());
        }
      }
    }
  }

  /** Returns the keys that it took. */
  private Set<String> addFolder(ObjectStore objects, String folder, Predicate<String> isWanted)
      throws IOException {
    Set<String> taken = new HashSet<>();
    objects.list(
        folder,
        batch -> {
          for (ObjectStore.Item item : batch) {
            if (!item.key().endsWith(".part")
                && isWanted.test(item.key())
                && add(objects.get(item.key()), item.storedAt())) {
              taken.add(item.key());
            }
          }
        });
    return taken;
  }

  /** False if it is not there. */
  private boolean add(StoredObject object, Instant storedAt) throws IOException {
    try {
      out.add(object.key(), storedAt, object.bytes());
      return true;
    } catch (NoSuchFileException gone) {
      return false;
    }
  }
}
