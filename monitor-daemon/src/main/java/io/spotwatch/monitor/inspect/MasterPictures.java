package io.spotwatch.monitor.inspect;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.PictureHost;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.pictures.Filmstrip;
import io.spotwatch.match.pictures.Plane;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.zip.Deflater;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import java.util.zip.ZipOutputStream;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * The masters' stills and filmstrips, through a cache keyed by their content. Safe for any thread.
 */
final class MasterPictures {
  /** Raise this whenever the same master would give other pictures. */
  private static final int VERSION = 1;

  /** A filmstrip is half the size without the lowest bits, which are noise. */
  private static final int LEVEL_STEP = 4;

  private final Ffmpeg ffmpeg;
  private final Path cache;
  private final Path scratch;

  /** {@code scratch} serves where the cache cannot be written. */
  MasterPictures(Ffmpeg ffmpeg, Path cache, Path scratch) {
    this.ffmpeg = ffmpeg;
    this.cache = cache;
    this.scratch = scratch;
  }

  @FunctionalInterface
  private interface Maker {
    void writeTo(OutputStream out) throws IOException;
  }

  /** A JPEG file; empty if the master has no picture then. */
  byte[] still(Library.Entry master, double templateSeconds) throws IOException {
    return Files.readAllBytes(
        cached(
            master,
            "-" + Math.round(1000 * templateSeconds) + ".still",
            out ->
                ffmpeg
                    .pictures()
                    .frames(
                        new Footage(master.file(), true),
                        List.of(microsInFile(master, templateSeconds)),
                        PictureHost.Shape.STILL,
                        frame -> out.write(frame.bytes()))));
  }

  /**
   * Its entries are frames of brightness, named by their numbers, which count from so far in. The
   * caller closes it.
   */
  ZipFile filmstrip(Library.Entry master, double leadSeconds) throws IOException {
    List<Long> micros =
        IntStream.range(0, framesIn(master.template().seconds() - leadSeconds))
            .mapToObj(frame -> microsInFile(master, leadSeconds + Filmstrip.secondsOf(frame)))
            .toList();
    return new ZipFile(
        cached(
                master,
                "-" + Math.round(1000 * leadSeconds) + ".filmstrip",
                out -> {
                  try (ZipOutputStream zip = new ZipOutputStream(out)) {
                    zip.setLevel(Deflater.BEST_SPEED);
                    ffmpeg
                        .pictures()
                        .frames(
                            new Footage(master.file(), true),
                            micros,
                            PictureHost.Shape.MASTER,
                            frame -> {
                              byte[] levels = frame.bytes();
                              for (int i = 0; i < levels.length; i++) {
                                levels[i] = (byte) ((levels[i] & -LEVEL_STEP) + LEVEL_STEP / 2);
                              }
                              for (int number = frame.fromIndex();
                                  number < frame.toIndex();
                                  number++) {
                                zip.putNextEntry(new ZipEntry("" + number));
                                zip.write(levels);
                              }
                            });
                  }
                })
            .toFile());
  }

  /** Null if it has none with that number. */
  static @Nullable Plane frameOf(ZipFile filmstrip, int number) {
    ZipEntry entry = filmstrip.getEntry("" + number);
    try (InputStream levels = entry == null ? null : filmstrip.getInputStream(entry)) {
      return levels == null
          ? null
          : Plane.of(
              Filmstrip.WIDTH,
              Filmstrip.HEIGHT,
              IOUtils.readFully(levels, Filmstrip.WIDTH * Filmstrip.HEIGHT));
    } catch (IOException damaged) {
      throw new UncheckedIOException(damaged);
    }
  }

  static int framesIn(double seconds) {
    return (int) (seconds * Filmstrip.FRAMES_PER_SECOND);
  }

  private static long microsInFile(Library.Entry master, double templateSeconds) {
    return Samples.toMicros(master.excerpt().fromSample()) + Math.round(1e6 * templateSeconds);
  }

  private Path cached(Library.Entry master, String kind, Maker maker) throws IOException {
    boolean unused = cache.toFile().mkdirs();
    Path file =
        (Files.isWritable(cache) ? cache : scratch)
            .resolve(
                master.contentId() + "-" + master.excerpt().fromSample() + kind + ".v" + VERSION);
    if (Folders.markUsed(file) || Files.exists(file)) {
      return file;
    }
    Path partial = file.resolveSibling("." + UUID.randomUUID() + ".part");
    try {
      try (OutputStream out = new BufferedOutputStream(Files.newOutputStream(partial))) {
        maker.writeTo(out);
      }
      if (!master.contentId().startsWith(Digests.contentId(master.file()))) {
        throw new IOException("it has just been replaced");
      }
      Folders.sync(partial);
      Folders.shareWithGroup(partial);
      return Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException failure) {
      throw new IOException(
          "the master of "
              + Messages.quote(master.template().id())
              + ": "
              + InputException.explain(failure),
          failure);
    } finally {
      Files.deleteIfExists(partial);
    }
  }
}
