package io.spotwatch.audio.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Objects;

/** Places for Unix sockets that no other user can reach. */
public final class SocketFiles {
  /** A socket's whole path may have 107 bytes. */
  private static final int LONGEST_FOLDER_BYTES = 60;

  private SocketFiles() {}

  /** A path in a new, private folder. */
  public static Path create() throws IOException {
    String temporary = System.getProperty("java.io.tmpdir");
    boolean fits = temporary.getBytes(UTF_8).length <= LONGEST_FOLDER_BYTES;
    return Files.createTempDirectory(Path.of(fits ? temporary : "/tmp"), "spotwatch")
        .toAbsolutePath()
        .resolve("socket");
  }

  /** Removes a socket and its folder. */
  public static void delete(Path socket) {
    try {
      Files.deleteIfExists(socket);
      Files.deleteIfExists(Objects.requireNonNull(socket.getParent()));
    } catch (IOException ignored) {
      // It is in the temporary folder, which the system clears.
    }
  }
}
