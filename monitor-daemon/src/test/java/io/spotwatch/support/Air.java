package io.spotwatch.support;

import io.spotwatch.app.demo.Sound;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** The broadcast that the tests of streams share, encoded when it is first wanted. */
public final class Air {
  /** Tyres airs from 48 to 60 s. */
  public static final double AD_AT = 48;

  public static final Sound PROGRAMME =
      Sound.speech(60, AD_AT).then(Studio.TYRES, Sound.speech(61, 120));

  /** Three minutes with no ad. */
  public static final Sound TALK = Sound.speech(62, 180);

  public static final int MP3_BYTES_PER_SECOND = 8000;

  private static final Map<Object, Cut> CUTS = new ConcurrentHashMap<>();
  private static final Map<Sound, byte[]> MP3S = new ConcurrentHashMap<>();

  private Air() {}

  public static Cut programme(Cut.Kind kind) {
    return cut("all", PROGRAMME, kind, "");
  }

  public static Cut talk(Cut.Kind kind) {
    return cut("talk", TALK, kind, "");
  }

  /** Tyres by itself, at another rate, in stereo and on another PID. */
  public static Cut ad(Cut.Kind kind) {
    String pid = kind == Cut.Kind.TS ? " -hls_segment_options mpegts_start_pid=481" : "";
    return cut("ad", Studio.TYRES, kind, "-ar 48000 -ac 2" + pid);
  }

  public static Cut cut(String name, Sound sound, Cut.Kind kind, String options) {
    return CUTS.computeIfAbsent(name + kind, key -> Cut.of(name, sound, kind, options));
  }

  public static byte[] mp3(Sound sound) {
    return MP3S.computeIfAbsent(
        sound,
        key ->
            encode(
                sound,
                "-ar 32000 -b:a 64k -compression_level 9 -write_xing 0 -id3v2_version 0",
                "mp3"));
  }

  public static byte[] encode(Sound sound, String options, String extension) {
    try {
      Path folder = Scratch.folder();
      return Files.readAllBytes(
          Tools.ffmpeg(
              sound.save(folder.resolve("sound.wav")),
              options,
              folder.resolve("coded." + extension)));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
