package io.spotwatch.base.io;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.zip.CRC32C;

/** Digests in lower-case hexadecimal: SHA-256, unless they say otherwise. */
public final class Digests {
  private static final int SAMPLED_PAGES = 16;

  private Digests() {}

  public static String of(byte[] bytes) {
    return HexFormat.of().formatHex(sha256().digest(bytes));
  }

  public static String of(Path file) throws IOException {
    MessageDigest digest = sha256();
    byte[] buffer = new byte[64 * 1024];
    try (InputStream in = Files.newInputStream(file)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        digest.update(buffer, 0, count);
      }
    }
    return HexFormat.of().formatHex(digest.digest());
  }

  /**
   * Tells one file's content from another's, many times faster than SHA-256 in a JVM that has just
   * started: its length and two different checksums. It is no defence against forgery.
   */
  public static String contentId(Path file) throws IOException {
    CRC32C first = new CRC32C();
    java.util.zip.CRC32 second = new java.util.zip.CRC32();
    byte[] buffer = new byte[64 * 1024];
    long length = 0;
    try (InputStream in = Files.newInputStream(file)) {
      for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
        first.update(buffer, 0, count);
        second.update(buffer, 0, count);
        length += count;
      }
    }
    return HexFormat.of().toHexDigits(first.getValue() << 32 | second.getValue())
        + Long.toHexString(length);
  }

  /** Tells one recording from another of the same size, by a few pages from all over it. */
  public static String sampled(Path file) throws IOException {
    MessageDigest digest = sha256();
    ByteBuffer page = ByteBuffer.allocate(4096);
    try (FileChannel in = FileChannel.open(file)) {
      long lastPage = Math.max(0, in.size() - page.capacity());
      for (int i = 0; i < SAMPLED_PAGES; i++) {
        int unused = in.read(page.clear(), lastPage * i / (SAMPLED_PAGES - 1));
        digest.update(page.flip());
      }
    }
    return HexFormat.of().formatHex(digest.digest(), 0, 16);
  }

  public static MessageDigest sha256() {
    try {
      return MessageDigest.getInstance("SHA-256");
    } catch (NoSuchAlgorithmException impossible) {
      throw new AssertionError("every JVM has SHA-256", impossible);
    }
  }
}
