package io.spotwatch.audio;

import io.spotwatch.io.UserCache;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Finds and starts ffmpeg. It runs as a child process so that a decoder's crash costs one channel,
 * not the daemon. The search happens on first use, because PCM WAV needs no ffmpeg.
 */
public final class Ffmpeg {
  /** What decoders are asked for. Stereo, because ffmpeg's own downmix cancels antiphase audio. */
  public static final PcmFormat DECODED = PcmFormat.s16(Samples.RATE, 2);

  /** Containers that hold their own audio. A playlist in disguise could read other files. */
  public static final String MEDIA_FORMATS =
      "wav,w64,aiff,caf,au,mp3,aac,loas,flac,ogg,mov,mxf,mpegts,mpeg,matroska,avi,asf,flv,ac3,eac3,dts,amr,wv";

  /** The arguments that begin an encoding command: internal samples on standard input. */
  public static final List<String> RAW_INPUT =
      List.of("-f", "s16le", "-ar", "" + Samples.RATE, "-ac", "1", "-i", "pipe:0");

  private static final Logger LOG = LoggerFactory.getLogger(Ffmpeg.class);
  private static final String BUNDLED = "/ws/schild/jave/nativebin/ffmpeg-amd64";

  private final @Nullable Path configured;
  private @Nullable Path executable;

  /** Uses {@code configured} if given, else the PATH, else the bundled build. */
  public Ffmpeg(@Nullable Path configured) {
    this.configured = configured;
  }

  /** The arguments that end a decoding command: {@link #DECODED} on standard output. */
  public static List<String> decodeTo(String streamSelector) {
    // async fills holes in the timestamps with silence, which keeps later audio on time.
    return List.of(
        "-map",
        streamSelector,
        "-af",
        "aresample=async=1",
        "-ac",
        "2",
        "-ar",
        "" + Samples.RATE,
        "-f",
        "s16le",
        "pipe:1");
  }

  /** The arguments for Opus in Ogg. The low-delay mode is several times cheaper to encode. */
  public static List<String> opus(int kilobitsPerSecond) {
    return List.of(
        "-c:a",
        "libopus",
        "-b:a",
        kilobitsPerSecond + "k",
        "-application",
        "lowdelay",
        "-compression_level",
        "2",
        "-f",
        "ogg");
  }

  public FfmpegProcess start(List<String> arguments) throws IOException {
    List<String> command =
        new ArrayList<>(
            List.of(
                executable().toString(), "-nostdin", "-nostats", "-hide_banner", "-v", "error"));
    command.addAll(arguments);
    return new FfmpegProcess(new ProcessBuilder(command).start());
  }

  public synchronized Path executable() throws IOException {
    if (executable == null || !Files.isExecutable(executable)) {
      executable = locate();
    }
    return executable;
  }

  private Path locate() throws IOException {
    if (configured != null) {
      if (!Files.isExecutable(configured)) {
        throw new IOException(
            "ffmpeg is not at " + configured + "; correct or remove the ffmpeg setting");
      }
      return configured;
    }
    for (String folder :
        Objects.requireNonNullElse(System.getenv("PATH"), "").split(File.pathSeparator, -1)) {
      Path candidate = Path.of(folder, "ffmpeg");
      if (candidate.isAbsolute()
          && Files.isRegularFile(candidate)
          && Files.isExecutable(candidate)) {
        return candidate;
      }
    }
    return unpackBundled();
  }

  private static Path unpackBundled() throws IOException {
    boolean fits =
        "Linux".equals(System.getProperty("os.name"))
            && "amd64".equals(System.getProperty("os.arch"));
    try (InputStream bundled = Ffmpeg.class.getResourceAsStream(BUNDLED)) {
      if (bundled == null || !fits) {
        throw new IOException("ffmpeg is needed for this and is not on the PATH; install it");
      }
      Path target = Files.createDirectories(UserCache.folder()).resolve("ffmpeg-4.4");
      if (!Files.isExecutable(target)) {
        Path partial = Files.createTempFile(target.getParent(), "ffmpeg", ".part");
        Files.copy(bundled, partial, StandardCopyOption.REPLACE_EXISTING);
        Files.setPosixFilePermissions(partial, PosixFilePermissions.fromString("rwx------"));
        Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
      }
      LOG.warn(
          "No ffmpeg on the PATH, so the bundled ffmpeg 4.4 (GPL) is in use. Install the system's, which gets security fixes.");
      return target;
    }
  }
}
