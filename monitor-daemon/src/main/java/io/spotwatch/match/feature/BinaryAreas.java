package io.spotwatch.match.feature;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/**
 * One bit per band: is this cell of the spectrogram louder than its surroundings?
 *
 * <p>Subtracting the mean of the neighbouring bands removes gain and compression. Subtracting the
 * mean of the last quarter second removes equalisation, hum and steady tones, and needs no
 * look-ahead. The sums are integers, so months of audio leave no rounding drift.
 */
public final class BinaryAreas {
  public static final int BANDS = Long.SIZE;
  public static final int NEIGHBOURS = 3;

  /** The bands below about 150 Hz, which AM radio and telephones do not carry. */
  public static final int BASS_BANDS = 4;

  /** The bands from 600 to 2,000 Hz, which every path is taken to carry. */
  public static final long CORE_BANDS = -1L << 22 & ~(-1L << 48);

  /** The length of the running mean, and so how long a sound affects the bits after it. */
  public static final int MEMORY_FRAMES = 14;

  private static final int SPAN = 2 * NEIGHBOURS + 1;

  static final int LOG_UNITS = 256;

  /** An octave of power (3 dB), in the units that the two sums leave. */
  private static final int OCTAVE = LOG_UNITS * SPAN * MEMORY_FRAMES;

  /** By pitch, of which there are five. Channels that share a bank keep it in the cache. */
  private static final Map<Double, FilterBank> BANKS = new ConcurrentHashMap<>();

  private final FilterBank bank;
  private final float[] energies = new float[BANDS];
  private final int[] logs = new int[BANDS + SPAN];
  private final int[][] recent = new int[MEMORY_FRAMES][BANDS];
  private final int[] recentSums = new int[BANDS];
  private final int[] contrasts = new int[BANDS];
  private int oldest;

  /** Describes the audio as it would sound played {@code pitch} times higher. */
  public BinaryAreas(double pitch) {
    bank = BANKS.computeIfAbsent(pitch, unused -> new FilterBank(BANDS, 60, 3400, 500, pitch));
  }

  /** Takes the next frame and returns its bits. */
  public long next(Frame frame) {
    frame.energies(bank, energies);
    return nextOfBands(energies);
  }

  /** The same, for a frame that is given as the energy of each band. */
  public long nextOfBands(float[] energies) {
    for (int band = 0; band < BANDS; band++) {
      logs[NEIGHBOURS + band] = log(energies[band]);
    }
    int around = 0;
    for (int i = 1; i <= NEIGHBOURS; i++) {
      logs[NEIGHBOURS - i] = logs[NEIGHBOURS + i];
      logs[NEIGHBOURS + BANDS - 1 + i] = logs[NEIGHBOURS + BANDS - 1 - i];
    }
    for (int i = 0; i < SPAN; i++) {
      around += logs[i];
    }
    int[] replaced = recent[oldest];
    oldest = (oldest + 1) % MEMORY_FRAMES;
    long bits = 0;
    for (int band = 0; band < BANDS; band++) {
      int shape = SPAN * logs[NEIGHBOURS + band] - around;
      around += logs[band + SPAN] - logs[band];
      int sum = recentSums[band] + shape - replaced[band];
      recentSums[band] = sum;
      replaced[band] = shape;
      int contrast = MEMORY_FRAMES * shape - sum;
      contrasts[band] = contrast;
      bits |= (long) (-contrast >>> 31) << band;
    }
    return bits;
  }

  /** The bands of the last frame whose bit rests on a contrast of over {@code octaves} of power. */
  public long clearerThan(double octaves) {
    int least = (int) (octaves * OCTAVE);
    long mask = 0;
    for (int band = 0; band < BANDS; band++) {
      mask |= (long) ((least - Math.abs(contrasts[band])) >>> 31) << band;
    }
    return mask;
  }

  /** The energy of each band in the last frame. */
  public float[] energies() {
    return energies.clone();
  }

  /** The level of the last frame's core bands, to within a decibel. */
  public byte coreLevelDb() {
    return coreLevelDb(energies);
  }

  /** From 17 for digital silence to 127 at most. */
  public static byte coreLevelDb(float[] energies) {
    int log = log(coreEnergy(energies)) - 127 * LOG_UNITS;
    return (byte) Math.min(Byte.MAX_VALUE, log * 3 / LOG_UNITS);
  }

  /** The mean energy of a frame's core bands. */
  public static float coreEnergy(float[] energies) {
    int first = Long.numberOfTrailingZeros(CORE_BANDS);
    int count = Long.bitCount(CORE_BANDS);
    float sum = 0;
    for (int band = first; band < first + count; band++) {
      sum += energies[band];
    }
    return sum / count;
  }

  /** A float's exponent and top 8 mantissa bits are 127 more than its log2, to within 0.09. */
  static int log(float energy) {
    return Float.floatToRawIntBits(energy) >> 15;
  }
}
