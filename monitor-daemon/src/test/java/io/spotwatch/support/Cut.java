package io.spotwatch.support;

import io.spotwatch.app.demo.Sound;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * A sound that ffmpeg has cut into segments of six seconds.
 *
 * @param init null if they need none
 */
public record Cut(List<Piece> pieces, Piece init) {
  /** A file of it, and where in the sound that begins. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Piece(String name, byte[] bytes, double offsetSeconds, double seconds) {}

  /** How the segments are packed. */
  public enum Kind {
    TS("-f hls -hls_time 6 -hls_list_size 0", "ts"),
    FMP4("-f hls -hls_time 6 -hls_list_size 0 -hls_segment_type fmp4", "m4s"),
    PACKED(
        "-f segment -segment_time 6 -segment_format adts -segment_format_options write_id3v2=1",
        "aac");

    private final String options;
    private final String extension;

    Kind(String options, String extension) {
      this.options = options;
      this.extension = extension;
    }
  }

  public static Cut of(String name, Sound sound, Kind kind, String options) {
    try {
      return of(name, sound.save(Scratch.folder().resolve("sound.wav")), kind, options);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  public static Cut of(String name, Path sound, Kind kind, String options) throws IOException {
    Path folder = Scratch.folder();
    Path playlist = folder.resolve("all.m3u8");
    Path segments = folder.resolve(name + "-%d." + kind.extension);
    String all = "-c:a aac -aac_coder fast -b:a 48k " + options + " " + kind.options;
    if (kind == Kind.PACKED) {
      Tools.ffmpeg(sound, all + " -segment_list " + playlist, segments);
    } else {
      Tools.ffmpeg(sound, all + " -hls_segment_filename file:" + segments, playlist);
    }
    List<Piece> pieces = new ArrayList<>();
    List<String> lines = Files.readAllLines(playlist);
    double offset = 0;
    for (int at = 0; at < lines.size(); at++) {
      double seconds =
          lines.get(at).startsWith("#EXTINF:")
              ? Double.parseDouble(lines.get(at).replaceAll("[^\\d.]", ""))
              : 0;
      if (seconds > 1) {
        String file = lines.get(at + 1);
        pieces.add(new Piece(file, Files.readAllBytes(folder.resolve(file)), offset, seconds));
      }
      offset += seconds;
    }
    return new Cut(
        pieces,
        kind == Kind.FMP4
            ? new Piece(name + "-init.mp4", Files.readAllBytes(folder.resolve("init.mp4")), 0, 0)
            : null);
  }
}
