package io.spotwatch.match.spotter.area;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Steps;
import io.spotwatch.match.TemplateKind;

/**
 * Some minutes of a broadcast, described both ways: as a template, to be looked for in other audio,
 * and frame by frame, so that other audio can be looked for in it.
 */
public final class AreaAnalysis {
  private final AreaFingerprint print;
  private final long[][] bitsByPitch;
  private final byte[] levelsDb;

  public AreaAnalysis(short[] samples) {
    int frames = Steps.in(samples.length) * Steps.FRAMES_PER_STEP;
    long[][] bits = new long[AreaFingerprint.PITCHES][frames];
    byte[] levels = new byte[frames];
    print =
        AreaFingerprint.of(
            samples,
            TemplateKind.SPOT,
            true,
            (frame, extractor, pitch, areas) -> {
              if (frame < frames) {
                bits[pitch][frame] = areas;
                if (pitch == AreaFingerprint.UNALTERED) {
                  levels[frame] = extractor.coreLevelDb();
                }
              }
            });
    bitsByPitch = bits;
    levelsDb = levels;
  }

  public AreaFingerprint print() {
    return print;
  }

  public int frames() {
    return levelsDb.length;
  }

  public long areas(int frame) {
    return bitsByPitch[AreaFingerprint.UNALTERED][frame];
  }

  public byte levelDb(int frame) {
    return levelsDb[frame];
  }

  long word(int pitch, int frame) {
    return AreaKeys.word(
        bitsByPitch[pitch][frame], bitsByPitch[pitch][frame - AreaKeys.LAG_FRAMES]);
  }
}
