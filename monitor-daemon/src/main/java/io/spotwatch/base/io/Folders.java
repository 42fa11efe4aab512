package io.spotwatch.base.io;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermission;
import java.nio.file.attribute.PosixFilePermissions;
import java.text.Normalizer;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Locale;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Stream;

/** File operations that the JDK leaves to its users. */
public final class Folders {
  private Folders() {}

  /** Replaces a file whole, so that no reader ever sees half of it. */
  public static void writeAtomically(Path file, byte[] content) throws IOException {
    Path partial = file.resolveSibling("." + UUID.randomUUID() + ".part");
    try {
      Files.write(partial, content);
      shareWithGroup(partial);
      Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } finally {
      Files.deleteIfExists(partial);
    }
  }

  /** Where a group may write to a folder, it may also read and change what is put there. */
  public static void shareWithGroup(Path file) throws IOException {
    Set<PosixFilePermission> ofFolder = Files.getPosixFilePermissions(file.resolveSibling("."));
    Set<PosixFilePermission> own = new HashSet<>(Files.getPosixFilePermissions(file));
    Set<PosixFilePermission> shared =
        PosixFilePermissions.fromString(Files.isDirectory(file) ? "---rwx---" : "---rw----");
    if (ofFolder.contains(PosixFilePermission.GROUP_WRITE) && own.addAll(shared)) {
      try {
        Files.setPosixFilePermissions(file, own);
      } catch (FileSystemException notOurs) {
        // A network share may set its own.
      }
    }
  }

  /** Syncs once. With the option SYNC, {@link Files#write} would do so for every 8 kB. */
  public static void writeAndSync(Path file, byte[] content) throws IOException {
    Files.write(file, content);
    sync(file);
  }

  /** Makes a file's content durable, or a folder's list of files. */
  public static void sync(Path path) throws IOException {
    try (FileChannel open = FileChannel.open(path)) {
      open.force(true);
    }
  }

  /** Deletes a folder and all that it holds, following no links. A missing folder is no error. */
  public static void deleteTree(Path folder) throws IOException {
    if (Files.exists(folder)) {
      try (Stream<Path> paths = Files.walk(folder)) {
        for (Path path : paths.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(path);
        }
      }
    }
  }

  /** A file's name less its extension. */
  public static String stem(Path file) {
    String name = Normalizer.normalize(String.valueOf(file.getFileName()), Normalizer.Form.NFC);
    return name.lastIndexOf('.') > 0 ? name.substring(0, name.lastIndexOf('.')) : name;
  }

  /** A file's extension in lower case, without the dot; empty if it has none. */
  public static String extension(Path file) {
    String name = String.valueOf(file.getFileName());
    return name.lastIndexOf('.') > 0
        ? name.substring(name.lastIndexOf('.') + 1).toLowerCase(Locale.ROOT)
        : "";
  }

  /** Keeps a cache's file from being pruned as unused. False if it is gone or not ours to touch. */
  public static boolean markUsed(Path file) {
    return file.toFile().setLastModified(System.currentTimeMillis());
  }
}
