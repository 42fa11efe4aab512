package io.spotwatch.app.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.BufferedWriter;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.security.DigestInputStream;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HexFormat;
import org.apache.commons.compress.archivers.tar.TarArchiveEntry;
import org.apache.commons.compress.archivers.tar.TarArchiveInputStream;
import org.apache.commons.compress.archivers.tar.TarArchiveOutputStream;
import org.apache.commons.io.IOUtils;
import org.apache.commons.io.input.BoundedInputStream;
import org.apache.commons.io.input.ProxyInputStream;
import org.jspecify.annotations.Nullable;

/**
 * A backup's format: a tar file that begins with backup.json, and ends with the checksums of all
 * before them.
 */
final class BackupFile implements AutoCloseable {
  static final String TEMPLATES = "templates/";

  static final String HEADER = "backup.json";
  private static final String CHECKSUMS = "SHA256SUMS";
  private static final int VERSION = 1;
  private static final int BUFFER_BYTES = 1 << 18;

  record Header(int version, Instant takenAt) {}

  /** Takes one file of a backup. */
  @FunctionalInterface
  interface Reader {
    void read(String name, Instant modifiedAt, InputStream content) throws IOException;
  }

  private final TarArchiveOutputStream tar;

  /** There may be millions. */
  private final Path sumsFile;

  private final BufferedWriter sums;
  private long files;

  BackupFile(Path file, Path scratch, Instant now) throws IOException {
    tar =
        new TarArchiveOutputStream(
            new BufferedOutputStream(Files.newOutputStream(file), BUFFER_BYTES), "UTF-8");
    tar.setLongFileMode(TarArchiveOutputStream.LONGFILE_POSIX);
    tar.setBigNumberMode(TarArchiveOutputStream.BIGNUMBER_POSIX);
    sumsFile = scratch.resolve(CHECKSUMS);
    sums = Files.newBufferedWriter(sumsFile);
    add(HEADER, now, Json.write(new Header(VERSION, now)).getBytes(UTF_8));
  }

  void add(String name, Instant modifiedAt, byte[] content) throws IOException {
    add(name, modifiedAt, content.length, new ByteArrayInputStream(content));
  }

  /** Of a file that is growing, it takes what is there now. */
  void add(String name, Path file) throws IOException {
    try (FileChannel open = FileChannel.open(file)) {
      add(
          name,
          Instant.ofEpochMilli(file.toFile().lastModified()),
          open.size(),
          Channels.newInputStream(open));
    }
  }

  void add(String name, Instant modifiedAt, long bytes, InputStream content) throws IOException {
    sums.write(line(name, write(name, modifiedAt, bytes, content)));
    files++;
  }

  /** Returns how many files it holds. */
  long finish(Instant now) throws IOException {
    sums.close();
    try (InputStream content = Files.newInputStream(sumsFile)) {
      write(CHECKSUMS, now, Files.size(sumsFile), content);
    }
    tar.close();
    return files - 1;
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(sums, tar);
  }

  /**
   * Reads a backup through, and returns when it was taken.
   *
   * @throws InputException at its end, if it is not whole
   */
  static Instant read(Path file, Path scratch, Reader reader) throws IOException {
    Path found = scratch.resolve(CHECKSUMS);
    try (TarArchiveInputStream in =
            new TarArchiveInputStream(
                new BufferedInputStream(Files.newInputStream(file), BUFFER_BYTES), "UTF-8");
        BufferedWriter lines = Files.newBufferedWriter(found)) {
      Instant takenAt = readHeader(file, in, lines);
      for (TarArchiveEntry entry = next(file, in); entry != null; entry = next(file, in)) {
        String name = entry.getName();
        if (name.equals(CHECKSUMS)) {
          lines.flush();
          compare(file, found, guarded(file, in));
          return takenAt;
        } else if (!entry.isFile() || name.startsWith("/") || ("/" + name + "/").contains("/../")) {
          throw damaged(file, Messages.quote(name) + " does not belong in it");
        }
        DigestInputStream content = new DigestInputStream(guarded(file, in), Digests.sha256());
        reader.read(name, entry.getLastModifiedTime().toInstant(), content);
        IOUtils.consume(content);
        lines.write(line(name, content.getMessageDigest()));
      }
      throw damaged(file, "it is cut short");
    }
  }

  private static Instant readHeader(Path file, TarArchiveInputStream in, BufferedWriter lines)
      throws IOException {
    Header header;
    DigestInputStream content = new DigestInputStream(in, Digests.sha256());
    try {
      TarArchiveEntry first = in.getNextEntry();
      header =
          Json.read(
              first != null && first.getName().equals(HEADER)
                  ? new String(content.readNBytes(4096), UTF_8)
                  : "",
              Header.class);
    } catch (IOException | IllegalArgumentException foreign) {
      throw new InputException(
          file
              + ": this is not a backup; name a file that `spotwatch backup` wrote, unpacked if it was compressed",
          foreign);
    }
    if (header.version > VERSION) {
      throw new InputException(file + ": this is from a newer Spotwatch; upgrade Spotwatch");
    }
    lines.write(line(HEADER, content.getMessageDigest()));
    return header.takenAt;
  }

  private static void compare(Path file, Path found, InputStream stated) throws IOException {
    BufferedReader theirs = new BufferedReader(new InputStreamReader(stated, UTF_8));
    try (BufferedReader ours = Files.newBufferedReader(found)) {
      for (String line = ours.readLine(); line != null; line = ours.readLine()) {
        if (!line.equals(theirs.readLine())) {
          throw damaged(file, line.replaceFirst("^\\w+  ", "") + " does not match its checksum");
        }
      }
    }
    if (theirs.readLine() != null) {
      throw damaged(file, "files are missing from it");
    }
  }

  private static @Nullable TarArchiveEntry next(Path file, TarArchiveInputStream in) {
    try {
      return in.getNextEntry();
    } catch (IOException | IllegalArgumentException broken) {
      throw damaged(file, "it is cut short, or garbled");
    }
  }

  /** Tells a fault of the backup from one of where it is being written to. */
  private static InputStream guarded(Path file, InputStream in) {
    return new ProxyInputStream(in) {
      @Override
      protected void handleIOException(IOException failure) {
        throw damaged(file, "it is cut short, or cannot be read");
      }

      @Override
      public void close() {}
    };
  }

  private MessageDigest write(String name, Instant modifiedAt, long bytes, InputStream content)
      throws IOException {
    TarArchiveEntry entry = new TarArchiveEntry(name);
    entry.setSize(bytes);
    entry.setLastModifiedTime(FileTime.from(modifiedAt.truncatedTo(ChronoUnit.SECONDS)));
    entry.setUserName("");
    tar.putArchiveEntry(entry);
    MessageDigest digest = Digests.sha256();
    new DigestInputStream(
            BoundedInputStream.builder().setInputStream(content).setMaxCount(bytes).get(), digest)
        .transferTo(tar);
    tar.closeArchiveEntry();
    return digest;
  }

  private static String line(String name, MessageDigest digest) {
    return HexFormat.of().formatHex(digest.digest()) + "  " + name + "\n";
  }

  private static InputException damaged(Path file, String cause) {
    return new InputException(file + ": the backup is damaged (" + cause + "); use another");
  }
}
