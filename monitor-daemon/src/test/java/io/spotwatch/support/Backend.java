package io.spotwatch.support;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import java.nio.file.Path;

/** The two ways in which the product runs ffmpeg. What holds for one must hold for the other. */
public enum Backend {
  BUNDLED,
  INSTALLED;

  private static final Ffmpeg PROGRAM = new Ffmpeg(Path.of("ffmpeg"));

  public Ffmpeg ffmpeg() {
    Tools.need("ffmpeg", "ffmpeg");
    return this == BUNDLED ? Tools.FFMPEG : PROGRAM;
  }
}
