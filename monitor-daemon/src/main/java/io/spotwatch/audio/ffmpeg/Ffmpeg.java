package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.opus.OpusWriter;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Decodes and encodes audio in another process, so that a crash there never ends this one. Nothing
 * is looked for or started before it is needed, because PCM WAV needs no ffmpeg.
 */
public final class Ffmpeg {
  /** Names a program to use where no configuration does. */
  public static final String VARIABLE = "SPOTWATCH_FFMPEG";

  static final String NO_PICTURES =
      "pictures need the bundled ffmpeg, and an installed one is in use";

  private static final Logger LOG = LoggerFactory.getLogger(Ffmpeg.class);

  /** One way of running ffmpeg. */
  interface Backend {
    Decoder decode(DecodeRequest request) throws IOException;

    Encoder encode(Encoder.Codec codec, Path file) throws IOException;

    InputStream fetch(String url, Map<String, String> options) throws IOException;

    LoudnessMeter.Reading measure(Footage footage, LoudnessMeter meter) throws IOException;
  }

  private final @Nullable Path configured;
  private @Nullable Backend backend;

  /** Uses the {@code configured} program if given, else the bundled libraries, else the PATH. */
  public Ffmpeg(@Nullable Path configured) {
    String named = Objects.requireNonNullElse(System.getenv(VARIABLE), "");
    this.configured = configured != null || named.isBlank() ? configured : Path.of(named);
  }

  public Decoder decode(DecodeRequest request) throws IOException {
    return backend().decode(request);
  }

  public Encoder encode(Encoder.Codec codec, Path file) throws IOException {
    return configured == null && codec == Encoder.Codec.OPUS
        ? opusInJava(file)
        : backend().encode(codec, file.toAbsolutePath());
  }

  /** The bytes at an address, as they come. It waits for nothing, and any thread may close it. */
  public InputStream fetch(String url, Map<String, String> options) throws IOException {
    return backend().fetch(url, options);
  }

  public LoudnessMeter.Reading measure(Footage footage, LoudnessMeter meter) throws IOException {
    return backend().measure(footage, meter);
  }

  /** Fails where an installed ffmpeg is in use. */
  public PictureHost pictures() throws IOException {
    if (backend() instanceof FfmpegProgram) {
      throw new IOException(NO_PICTURES);
    }
    return PictureHost.OF_THIS_PROCESS;
  }

  /** It takes under half the CPU of the bundled libopus. */
  private static Encoder opusInJava(Path file) {
    OpusWriter writer = new OpusWriter(Encoder.OPUS_BITS_PER_SECOND, false);
    return new Encoder() {
      @Override
      public OutputStream input() {
        return writer;
      }

      @Override
      public void finish() throws IOException {
        Files.write(file, writer.finish());
      }

      @Override
      public void close() {
        writer.close();
      }
    };
  }

  private synchronized Backend backend() throws IOException {
    if (backend == null) {
      backend = configured == null ? bundledOrInstalled() : FfmpegProgram.at(configured);
    }
    return backend;
  }

  private static Backend bundledOrInstalled() throws IOException {
    String reason = "the bundled one is for x86-64 Linux only";
    if (BundledLibraries.fitThisSystem()) {
      try {
        return CodecHosts.shared();
      } catch (IOException failure) {
        reason = "the bundled one does not start: " + InputException.describe(failure);
      }
    }
    Optional<FfmpegProgram> installed = FfmpegProgram.onPath("ffmpeg");
    if (installed.isEmpty()) {
      throw new IOException("ffmpeg is needed for this; install it, since " + reason);
    }
    if (BundledLibraries.fitThisSystem()) {
      LOG.warn("The ffmpeg on the PATH is in use, since {}", reason);
    }
    return installed.get();
  }
}
