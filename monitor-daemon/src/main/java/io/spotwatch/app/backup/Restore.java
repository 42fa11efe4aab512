package io.spotwatch.app.backup;

import io.spotwatch.app.config.Config;
import io.spotwatch.archive.Archive;
import io.spotwatch.archive.SegmentUploader;
import io.spotwatch.archive.discovery.CandidateBook;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.EmptyStore;
import io.spotwatch.ledger.Snapshot;
import io.spotwatch.ledger.journal.Journal;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.ledger.shared.SegmentIndex;
import io.spotwatch.match.library.FolderMirror;
import io.spotwatch.monitor.evidence.References;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.FileTime;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.io.IOUtils;

/**
 * Puts a backup into the empty store of a configuration, whichever kind either is. The tables come
 * last.
 */
public final class Restore {
  private final Config config;
  private final EmptyStore store;
  private final Path scratch;

  /** By their folders in the archive. */
  private final Map<String, String> channels = new HashMap<>();

  private Restore(Config config, EmptyStore store, Path scratch) {
    this.config = config;
    this.store = store;
    this.scratch = scratch;
  }

  /** Checks a backup against its checksums, and returns when it was taken. */
  public static Instant verify(Path file, Path scratch) throws IOException {
    return BackupFile.read(file, scratch, (name, modifiedAt, content) -> {});
  }

  /**
   * Returns when the backup was taken.
   *
   * @throws InputException before anything is written, if it is damaged or the store is not empty
   */
  public static Instant run(Config config, Path file) throws IOException {
    try (EmptyStore store = new EmptyStore(config.store())) {
      Path scratch = Files.createTempDirectory(Files.createDirectories(store.spool()), "restore");
      try {
        Restore restore = new Restore(config, store, scratch);
        BackupFile.read(
            file, scratch, (name, modifiedAt, content) -> restore.requireFree(name, content));
        Instant takenAt = BackupFile.read(file, scratch, restore::put);
        if (store.objects().isRemote()
            && config.templates() != null
            && !config.fleet().followTemplates()) {
          new FolderMirror(config.templates(), store.libraryFiles(), Clock.SYSTEM).sync();
        }
        store.fill(scratch);
        return takenAt;
      } finally {
        Folders.deleteTree(scratch);
      }
    }
  }

  /** The templates folder may be the one that was backed up, but nothing in it is overwritten. */
  private void requireFree(String name, InputStream content) throws IOException {
    if (name.startsWith(BackupFile.TEMPLATES)) {
      Path file = templates().file(name.substring(BackupFile.TEMPLATES.length()));
      try (InputStream there = Files.exists(file) ? Files.newInputStream(file) : null) {
        if (there != null && !IOUtils.contentEquals(there, content)) {
          throw new InputException(
              file
                  + " differs from the backup's, and nothing was restored; move it away, or name another folder as templates");
        }
      }
    }
  }

  private void put(String name, Instant modifiedAt, InputStream content) throws IOException {
    if (name.startsWith(BackupFile.TEMPLATES)) {
      String path = name.substring(BackupFile.TEMPLATES.length());
      if (templates().size(path).isEmpty()) {
        templates().put(path, content);
        Folders.shareWithGroup(templates().file(path));
      }
      return;
    }
    Path file = scratch.resolve(name.equals(Snapshot.FILE_NAME) ? name : "object");
    Files.copy(content, file, StandardCopyOption.REPLACE_EXISTING);
    if (name.startsWith(Archive.FOLDER + "/") && isUploaded(name, modifiedAt, file)) {
      return;
    }
    if (Stream.of("evidence", References.FOLDER, CandidateBook.CLIPS)
        .anyMatch(folder -> name.startsWith(folder + "/"))) {
      store.objects().put(name, file);
    } else if (Stream.of(Archive.FOLDER, "discovery", Journal.FOLDER)
        .anyMatch(folder -> name.startsWith(folder + "/"))) {
      FolderStore local = new FolderStore(config.dataDir());
      local.put(name, file);
      // The archive's retention goes by it.
      Files.setLastModifiedTime(local.file(name), FileTime.from(modifiedAt));
    }
  }

  private boolean isUploaded(String name, Instant modifiedAt, Path file) throws IOException {
    String folder = Path.of(name).getName(1).toString();
    if (!channels.containsKey(folder)) {
      channels.put(folder, Files.readString(file));
    }
    SegmentIndex index = store.segments().orElse(null);
    return index != null
        && SegmentUploader.upload(
            index, name, Objects.requireNonNull(channels.get(folder)), file, modifiedAt);
  }

  private FolderStore templates() {
    if (config.templates() == null) {
      throw new InputException(
          config.file()
              + ": templates is missing, and the backup has a library; name a folder for it");
    }
    return new FolderStore(config.templates());
  }
}
