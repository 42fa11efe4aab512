package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.library.Library;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.slf4j.LoggerFactory;

/**
 * Plays ads. A player asks for many ranges, so the masters that were played last are kept decoded,
 * in a folder that is emptied at each start.
 */
public final class DecodedMasters {
  private static final int KEPT = 8;

  private final Path folder;
  private final Ffmpeg ffmpeg;

  /** By content, the longest unused first. */
  private final Map<String, Path> files = new LinkedHashMap<>(KEPT, 1, true);

  public DecodedMasters(Path folder, Ffmpeg ffmpeg) {
    this.folder = folder;
    this.ffmpeg = ffmpeg;
  }

  void send(Context request, Library.Entry entry, long fromSample, long toSample)
      throws IOException {
    Allowance.beginTransfer();
    try (FileChannel pcm = open(entry)) {
      long from = Math.min(2 * fromSample, pcm.size());
      long to = Math.min(2 * toSample, pcm.size());
      AudioResponse.send(
          request,
          "audio/wav",
          new AudioResponse.FilePart(Wav.header(Samples.FORMAT, to - from), pcm, from, to));
    }
  }

  /** One is decoded at a time, since the decoder also serves the stations. */
  private synchronized FileChannel open(Library.Entry entry) throws IOException {
    Path file = files.get(entry.contentId());
    if (file == null || !Files.exists(file)) {
      file = decode(entry);
      files.put(entry.contentId(), file);
    }
    if (files.size() > KEPT) {
      // Whoever has it open goes on reading.
      Files.deleteIfExists(files.remove(files.keySet().iterator().next()));
    }
    return FileChannel.open(file);
  }

  private Path decode(Library.Entry entry) throws IOException {
    Path file = Files.createDirectories(folder).resolve(UUID.randomUUID() + ".pcm");
    boolean isWhole = false;
    try {
      try (AudioFile master =
              AudioFile.open(entry.file(), FileOptions.DEFAULT, ffmpeg, flaw -> {});
          OutputStream out = new BufferedOutputStream(Files.newOutputStream(file))) {
        master.convert(
            (samples, count) -> {
              Allowance.checkpoint();
              try {
                out.write(Samples.toBytes(samples, 0, count));
              } catch (IOException failure) {
                throw new UncheckedIOException(failure);
              }
            });
      }
      isWhole = true;
      return file;
    } catch (InputException changed) {
      // The message names a file, which is not for every listener.
      LoggerFactory.getLogger(DecodedMasters.class).warn("{}", changed.getMessage());
      throw new InputException("The ad's file has changed or gone; load the page again", changed);
    } finally {
      if (!isWhole) {
        Files.deleteIfExists(file);
      }
    }
  }
}
