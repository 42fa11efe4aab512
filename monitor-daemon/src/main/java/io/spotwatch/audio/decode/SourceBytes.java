package io.spotwatch.audio.decode;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.Optional;
import org.apache.commons.io.input.CloseShieldInputStream;
import org.jspecify.annotations.Nullable;

/** The bytes of a file or a pipe, which can be read from the start more than once. */
final class SourceBytes implements AutoCloseable {
  /** A pipe's start is kept for this long: enough for ffmpeg to find a multiplex's tracks. */
  private static final int KEPT_BYTES = 32 << 20;

  private final String name;
  private final Path path;
  private final long size;
  private final @Nullable InputStream pipe;
  private volatile @Nullable InputStream file;
  private IcyTitles.@Nullable Layout titles;

  private SourceBytes(
      String name, Path path, long size, @Nullable InputStream pipe, int keptBytes) {
    this.name = name;
    this.path = path;
    this.size = size;
    this.pipe = pipe == null ? null : new BufferedInputStream(pipe);
    if (this.pipe != null) {
      this.pipe.mark(keptBytes);
    }
  }

  static SourceBytes of(Path path) throws IOException {
    if (path.equals(AudioFile.STANDARD_INPUT)) {
      return new SourceBytes(AudioFile.nameOf(path), path, 0, System.in, KEPT_BYTES);
    }
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    if (attributes.isDirectory()) {
      throw new IOException("this is not a file; name an audio or video file");
    }
    return attributes.isRegularFile()
        ? new SourceBytes("" + path, path, attributes.size(), null, 0)
        : new SourceBytes(
            "" + path, path, 0, new java.io.FileInputStream(path.toFile()), KEPT_BYTES);
  }

  /** Bytes whose kind is known, so that they are read only once. */
  static SourceBytes ofPipe(String name, InputStream in) {
    return new SourceBytes(name, Path.of(""), 0, in, 0);
  }

  /** What messages call it. */
  String name() {
    return name;
  }

  /** Up to {@code count} bytes, which are left to be read again. */
  static byte[] peek(InputStream in, int count) throws IOException {
    in.mark(count);
    byte[] bytes = in.readNBytes(count);
    in.reset();
    return bytes;
  }

  static void closeQuietly(Closeable reading) {
    try {
      reading.close();
    } catch (IOException ignored) {
      // Nothing was written, so nothing can be lost.
    }
  }

  Path path() {
    return path;
  }

  boolean isPipe() {
    return pipe != null;
  }

  /** 0 for a pipe. */
  long size() {
    return size;
  }

  /** Leaves a server's titles out of all that is read from now on. */
  void dropTitles(IcyTitles.Layout layout) {
    titles = layout;
  }

  /** Its first bytes, or all if it has fewer. */
  byte[] head(int count) throws IOException {
    return fromStart().readNBytes(count);
  }

  /** A stream that supports marks. Any that was opened before must not be read again. */
  InputStream fromStart() throws IOException {
    InputStream in = reopen();
    return new BufferedInputStream(titles == null ? in : new IcyTitles(in, titles));
  }

  @Override
  public void close() {
    Optional.ofNullable(file).ifPresent(SourceBytes::closeQuietly);
    if (pipe != null && !path.equals(AudioFile.STANDARD_INPUT)) {
      closeQuietly(pipe);
    }
  }

  private InputStream reopen() throws IOException {
    if (pipe == null) {
      Optional.ofNullable(file).ifPresent(SourceBytes::closeQuietly);
      InputStream opened = Files.newInputStream(path);
      file = opened;
      return opened;
    }
    try {
      pipe.reset();
    } catch (IOException tooFar) {
      throw new IOException("the decoder stopped, and a pipe cannot be read again", tooFar);
    }
    return CloseShieldInputStream.wrap(pipe);
  }
}
