package io.spotwatch.match.spotter.mfcc;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Cepstra;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/** A template's cepstra, one vector a step, and which steps are silent or carry its lead. */
public final class MfccFingerprint implements Fingerprint {
  static final byte SILENT = 0;
  static final byte QUIET = 1;
  static final byte LEAD = 2;

  /**
   * What one step's cosine is worth in cells. It is fewer than the twelve coefficients, since
   * cepstra change slowly from step to step.
   */
  static final float CELLS_PER_STEP = 5;

  /** Against the template's mean energy: -25 dB is silence, and -3 dB is lead. */
  private static final double SILENCE_LEVEL = 0.003;

  private static final double LEAD_LEVEL = 0.5;

  final float[] cepstra;
  final byte[] loudness;

  private final AreaFingerprint areas;

  private MfccFingerprint(AreaFingerprint areas) {
    this.areas = areas;
    int steps = areas.steps();
    cepstra = new float[steps * Cepstra.COEFFICIENTS];
    loudness = new byte[steps];
  }

  public static MfccFingerprint of(short[] samples, AreaFingerprint areas) {
    int steps = Steps.in(samples.length);
    MfccFingerprint print = new MfccFingerprint(areas);
    Cepstra extractor = new Cepstra();
    double[] energies = new double[steps];
    float[] skipped = new float[Cepstra.COEFFICIENTS];
    Steps.analyse(
        samples,
        (frame, step) -> {
          if (step.isPresent()) {
            energies[step.getAsInt()] =
                extractor.next(frame, print.cepstra, step.getAsInt() * Cepstra.COEFFICIENTS);
          } else {
            extractor.next(frame, skipped, 0);
          }
        });
    double mean = Arrays.stream(energies).average().orElseThrow();
    for (int step = 0; step < steps; step++) {
      int at = step * Cepstra.COEFFICIENTS;
      // A steady tone leaves no vector, and says as little as silence does.
      boolean silent =
          energies[step] < SILENCE_LEVEL * mean || dot(print.cepstra, at, print.cepstra, at) < 0.5;
      print.loudness[step] = silent ? SILENT : energies[step] < LEAD_LEVEL * mean ? QUIET : LEAD;
    }
    return print;
  }

  public static MfccFingerprint read(ByteBuffer bytes, AreaFingerprint areas) {
    MfccFingerprint print = new MfccFingerprint(areas);
    bytes.get(print.loudness).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().get(print.cepstra);
    return print;
  }

  static float dot(float[] a, int atA, float[] b, int atB) {
    float sum = 0;
    for (int k = 0; k < Cepstra.COEFFICIENTS; k += 3) {
      sum +=
          a[atA + k] * b[atB + k]
              + a[atA + k + 1] * b[atB + k + 1]
              + a[atA + k + 2] * b[atB + k + 2];
    }
    return sum;
  }

  @Override
  public byte[] toBytes() {
    byte[] first = areas.toBytes();
    ByteBuffer bytes =
        ByteBuffer.allocate(first.length + loudness.length + cepstra.length * Float.BYTES);
    bytes.put(first).put(loudness).order(ByteOrder.LITTLE_ENDIAN).asFloatBuffer().put(cepstra);
    return bytes.array();
  }

  @Override
  public SpotterKind spotter() {
    return SpotterKind.MFCC;
  }

  @Override
  public AreaFingerprint areas() {
    return areas;
  }

  @Override
  public float cells(int from, int to) {
    int sounding = 0;
    for (int step = from; step < to; step++) {
      sounding += loudness[step] == SILENT ? 0 : 1;
    }
    return sounding * CELLS_PER_STEP;
  }
}
