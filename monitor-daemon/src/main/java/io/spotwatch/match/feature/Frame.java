package io.spotwatch.match.feature;

import io.spotwatch.base.simd.FftKernels;
import io.spotwatch.base.simd.Kernels;
import java.util.ArrayList;
import java.util.List;

/**
 * One frame's power spectrum, valid only during the call that is given it. It is a column of a
 * table of frames, which are transformed, and put through each filter bank, all at once.
 */
public final class Frame {
  /** Up to 3,625 Hz; above that the decimator's filter has already begun to cut. */
  private static final int USED_BINS = 232;

  private final Kernels kernels = Kernels.best();
  private final FrameTransform transform =
      kernels instanceof FftKernels vectors
          ? new VectorTransform(vectors, kernels.lanes())
          : new PortableTransform();
  private final float[] powers = new float[FrameTransform.SIZE / 2 * FrameTransform.MAX_FRAMES];
  private final float[] power = new float[USED_BINS];

  /** The banks that have been applied to this table, and the table of energies that each gave. */
  private final List<FilterBank> banks = new ArrayList<>();

  private final List<float[]> energies = new ArrayList<>();
  private int width;
  private int column;

  Frame() {}

  /** The power of each bin. The array is reused. */
  public float[] power() {
    for (int bin = 1; bin < USED_BINS; bin++) {
      power[bin] = powers[bin * width + column];
    }
    return power;
  }

  /** Writes the energy of each of a bank's bands. */
  public void energies(FilterBank bank, float[] into) {
    int known = banks.indexOf(bank);
    float[] table = known < 0 ? apply(bank) : energies.get(known);
    for (int band = 0, at = column; band < into.length; band++, at += width) {
      into[band] = table[at];
    }
  }

  /** Becomes in turn the frame that begins at {@code first}, and each that is a hop later. */
  void forEach(float[] samples, int first, int frames, Spectrum.Sink sink) {
    width = transform.transform(samples, first, frames, powers);
    banks.clear();
    for (column = 0; column < frames; column++) {
      sink.accept(this);
    }
  }

  private float[] apply(FilterBank bank) {
    if (banks.size() == energies.size()) {
      energies.add(new float[FilterBank.MAX_BANDS * FrameTransform.MAX_FRAMES]);
    }
    float[] table = energies.get(banks.size());
    banks.add(bank);
    bank.apply(kernels, powers, table, width);
    return table;
  }
}
