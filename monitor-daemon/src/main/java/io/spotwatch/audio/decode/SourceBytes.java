package io.spotwatch.audio.decode;

import java.io.BufferedInputStream;
import java.io.Closeable;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import org.jspecify.annotations.Nullable;

/** The bytes of a file or a pipe, which can be read from the start more than once. */
final class SourceBytes implements AutoCloseable {
  /** A pipe's start is kept for this long: enough for ffmpeg to find a multiplex's tracks. */
  private static final int KEPT_BYTES = 32 << 20;

  private final Path path;
  private final long size;
  private final @Nullable InputStream pipe;

  private SourceBytes(Path path, long size, @Nullable InputStream pipe) {
    this.path = path;
    this.size = size;
    this.pipe = pipe == null ? null : new BufferedInputStream(pipe);
    if (this.pipe != null) {
      this.pipe.mark(KEPT_BYTES);
    }
  }

  static SourceBytes of(Path path) throws IOException {
    if (path.equals(AudioFile.STANDARD_INPUT)) {
      return new SourceBytes(path, 0, System.in);
    }
    BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
    if (attributes.isDirectory()) {
      throw new IOException("this is not a file; name an audio or video file");
    }
    return attributes.isRegularFile()
        ? new SourceBytes(path, attributes.size(), null)
        : new SourceBytes(path, 0, new java.io.FileInputStream(path.toFile()));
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

  /** A stream that supports marks. Any that was opened before must not be read again. */
  InputStream fromStart() throws IOException {
    if (pipe == null) {
      return new BufferedInputStream(Files.newInputStream(path));
    }
    try {
      pipe.reset();
    } catch (IOException tooFar) {
      throw new IOException("the decoder stopped, and a pipe cannot be read again", tooFar);
    }
    return new BufferedInputStream(
        new FilterInputStream(pipe) {
          @Override
          public void close() {}
        });
  }

  @Override
  public void close() {
    if (pipe != null && !path.equals(AudioFile.STANDARD_INPUT)) {
      closeQuietly(pipe);
    }
  }
}
