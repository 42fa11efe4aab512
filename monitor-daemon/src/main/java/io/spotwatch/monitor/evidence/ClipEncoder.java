package io.spotwatch.monitor.evidence;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.ffmpeg.Encoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Encodes a stretch of raw samples on disk as an evidence file. Safe for any thread. */
public final class ClipEncoder {
  private static final Logger LOG = LoggerFactory.getLogger(ClipEncoder.class);

  /** The encoder is stopped after this long on one clip. */
  public static final Duration TIME_LIMIT = Duration.ofMinutes(2);

  /** An evidence file in the spool folder, and its description. */
  public record Clip(Path file, Evidence evidence) {}

  /** Writes 16-bit samples. */
  @FunctionalInterface
  public interface Audio {
    void writeTo(OutputStream out) throws IOException;
  }

  private final EvidenceSettings settings;
  private final Ffmpeg ffmpeg;
  private final Path spool;
  private final Set<Encoder> running = ConcurrentHashMap.newKeySet();
  private volatile boolean hurried;

  /** Works in {@code spool}, which must be on the same disk as the store. */
  public ClipEncoder(EvidenceSettings settings, Ffmpeg ffmpeg, Path spool) {
    this.settings = settings;
    this.ffmpeg = ffmpeg;
    this.spool = spool;
  }

  public long paddingSamples() {
    return Samples.of(settings.padding());
  }

  /** A new file name in the spool folder. */
  Path newFile(String extension) throws IOException {
    return Files.createDirectories(spool).resolve(UUID.randomUUID() + extension);
  }

  /** Encodes {@code samples} samples, the first of which aired at {@code start}. */
  public Clip encode(Audio audio, long samples, @Nullable Instant start) throws IOException {
    return write(
        audio, samples, start, settings.format() != EvidenceSettings.Format.WAV && !hurried);
  }

  /** Like {@link #encode}, as WAV whatever the settings say. */
  Clip encodeWav(Audio audio, long samples, @Nullable Instant start) throws IOException {
    return write(audio, samples, start, false);
  }

  /** Writes every clip as WAV from now on, those under way too, because time is short. */
  public void hurry() {
    hurried = true;
    running.forEach(Encoder::close);
  }

  private Clip write(Audio audio, long samples, @Nullable Instant start, boolean compressed)
      throws IOException {
    Path file = newFile(".clip");
    try {
      String mediaType = compressed ? compress(audio, file) : null;
      if (mediaType == null) {
        mediaType = "audio/wav";
        // An encoder that was told to stop may still be writing to the first file.
        Files.deleteIfExists(file);
        file = newFile(".clip");
        try (OutputStream out = Files.newOutputStream(file)) {
          out.write(Wav.header(Samples.FORMAT, samples * 2));
          audio.writeTo(out);
        }
      }
      try (FileChannel written = FileChannel.open(file, StandardOpenOption.WRITE)) {
        written.force(true);
      }
      return new Clip(
          file,
          Evidence.of(
              mediaType,
              Files.size(file),
              Digests.of(file),
              start,
              Json.round(Samples.toSeconds(samples))));
    } catch (IOException failure) {
      Files.deleteIfExists(file);
      throw failure;
    }
  }

  /** Returns the media type, or null if ffmpeg failed: a bulky clip is better than none. */
  private @Nullable String compress(Audio audio, Path file) {
    boolean opus = settings.format() == EvidenceSettings.Format.OPUS;
    try (Encoder encoder = ffmpeg.encode(opus ? Encoder.Codec.OPUS : Encoder.Codec.FLAC, file)) {
      running.add(encoder);
      CompletableFuture<Void> done = new CompletableFuture<>();
      Future<?> unused =
          done.orTimeout(TIME_LIMIT.toSeconds(), TimeUnit.SECONDS)
              .whenComplete((nothing, late) -> encoder.close());
      try {
        if (hurried) {
          return null;
        }
        audio.writeTo(encoder.input());
        encoder.finish();
      } finally {
        running.remove(encoder);
        done.complete(null);
      }
      return opus ? "audio/ogg" : "audio/flac";
    } catch (IOException failure) {
      if (!hurried) {
        LOG.warn(
            "ffmpeg could not encode the evidence, so it is kept as WAV: {}",
            InputException.explain(failure));
      }
      return null;
    }
  }
}
