package io.spotwatch.bench;

import io.spotwatch.app.demo.Sound;
import java.io.IOException;
import java.nio.file.Path;

/**
 * Writes the demo's kinds of voice and tune for bench/examples.py, from seeds that no test uses.
 * Argument: the folder.
 */
public final class SyntheticSources {
  private static final int FIRST_SEED = 1_000_000;

  private SyntheticSources() {}

  public static void main(String[] arguments) throws IOException {
    Path folder = Path.of(arguments[0]);
    for (int voice = 0; voice < 8; voice++) {
      Sound.speech(FIRST_SEED + voice, 600).save(folder.resolve("voices/" + voice + ".wav"));
    }
    for (int tune = 0; tune < 240; tune++) {
      Sound.music(FIRST_SEED + tune, 40).save(folder.resolve("tunes/" + tune + ".wav"));
    }
  }
}
