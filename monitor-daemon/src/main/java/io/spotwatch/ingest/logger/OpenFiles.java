package io.spotwatch.ingest.logger;

import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Tells which files another program is writing, as far as Linux shows that to this user. */
public final class OpenFiles {
  private OpenFiles() {}

  /** Those of {@code files} that some process has open for writing. */
  public static Set<Path> beingWritten(Collection<Path> files) {
    Map<Path, Path> byRealPath = new HashMap<>();
    for (Path file : files) {
      try {
        byRealPath.put(file.toRealPath(), file);
      } catch (IOException gone) {
        // Then nobody is writing it.
      }
    }
    Set<Path> written = new HashSet<>();
    if (!byRealPath.isEmpty()) {
      ProcessHandle.allProcesses()
          .forEach(process -> addWrittenBy(process.pid(), byRealPath, written));
    }
    return written;
  }

  private static void addWrittenBy(long pid, Map<Path, Path> byRealPath, Set<Path> written) {
    try (DirectoryStream<Path> descriptors =
        Files.newDirectoryStream(Path.of("/proc/" + pid + "/fd"))) {
      for (Path descriptor : descriptors) {
        try {
          Path file = byRealPath.get(Files.readSymbolicLink(descriptor));
          // The link's own permissions show how the file was opened.
          if (file != null
              && Files.getPosixFilePermissions(descriptor, LinkOption.NOFOLLOW_LINKS)
                  .contains(java.nio.file.attribute.PosixFilePermission.OWNER_WRITE)) {
            written.add(file);
          }
        } catch (IOException closedMeanwhile) {
          // The others are still worth a look.
        }
      }
    } catch (IOException | DirectoryIteratorException notOurs) {
      // Whether its files grow is then the only sign.
    }
  }
}
