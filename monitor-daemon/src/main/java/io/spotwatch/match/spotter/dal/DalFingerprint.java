package io.spotwatch.match.spotter.dal;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Components;
import java.nio.ByteBuffer;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A template's time-frequency components, and for each step, which bands are loud enough to use.
 */
public final class DalFingerprint implements Fingerprint {
  /** What one band's cosine is worth in cells. */
  static final float CELLS_PER_BAND = 3;

  /** Against the template's mean power per band: -22 dB to count at all, and -2 dB to lead. */
  private static final double AUDIBLE = 0.0063;

  private static final double LEAD = 0.63;

  final byte[] components;

  /** For each step, a bit for each band. */
  final byte[] audible;

  final byte[] leads;

  private final AreaFingerprint areas;

  private DalFingerprint(AreaFingerprint areas) {
    this.areas = areas;
    int steps = areas.steps();
    components = new byte[steps * Components.VALUES];
    audible = new byte[steps];
    leads = new byte[steps];
  }

  public static DalFingerprint of(short[] samples, AreaFingerprint areas) {
    int steps = Steps.in(samples.length);
    DalFingerprint print = new DalFingerprint(areas);
    Components extractor = new Components();
    float[][] powers = new float[steps][];
    byte[] skipped = new byte[Components.VALUES];
    Steps.analyse(
        samples,
        (frame, step) -> {
          if (step.isPresent()) {
            extractor.next(frame, print.components, step.getAsInt() * Components.VALUES);
            powers[step.getAsInt()] = extractor.powers();
          } else {
            extractor.next(frame, skipped, 0);
          }
        });
    double mean =
        Stream.of(powers)
                .mapToDouble(
                    bands ->
                        IntStream.range(0, bands.length).mapToDouble(band -> bands[band]).sum())
                .sum()
            / steps
            / Components.BANDS;
    for (int step = 0; step < steps; step++) {
      for (int band = 0; band < Components.BANDS; band++) {
        int at = step * Components.VALUES + band * Components.BINS;
        boolean shaped =
            2 * Components.product(print.components, at, print.components, at)
                > Components.UNIT * Components.UNIT;
        print.audible[step] |=
            (byte) (shaped && powers[step][band] > AUDIBLE * mean ? 1 << band : 0);
        print.leads[step] |= (byte) (shaped && powers[step][band] > LEAD * mean ? 1 << band : 0);
      }
    }
    return print;
  }

  public static DalFingerprint read(ByteBuffer bytes, AreaFingerprint areas) {
    DalFingerprint print = new DalFingerprint(areas);
    bytes.get(print.components).get(print.audible).get(print.leads);
    return print;
  }

  @Override
  public byte[] toBytes() {
    byte[] first = areas.toBytes();
    return ByteBuffer.allocate(first.length + components.length + 2 * audible.length)
        .put(first)
        .put(components)
        .put(audible)
        .put(leads)
        .array();
  }

  @Override
  public SpotterKind spotter() {
    return SpotterKind.DAL;
  }

  @Override
  public AreaFingerprint areas() {
    return areas;
  }

  @Override
  public float cells(int from, int to) {
    int bands = 0;
    for (int step = from; step < to; step++) {
      bands += Integer.bitCount(audible[step] & 0xff);
    }
    return bands * CELLS_PER_BAND;
  }
}
