package io.spotwatch.match;

import io.spotwatch.match.feature.BinaryAreas;
import io.spotwatch.match.feature.SpeechLikeness;
import io.spotwatch.match.spotter.area.AreaHistory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * A template's binary areas in several variants: at five pitches, and as they sound in noise. Masks
 * mark the cells worth comparing, with a bit for each band of a step.
 */
public final class AreaFingerprint implements Fingerprint {
  /** Audio between two of these is at most 0.9 % off, which costs little agreement. */
  private static final double[] SPEEDS = {0.964, 0.982, 1, 1.018, 1.036};

  public static final int PITCHES = SPEEDS.length;
  public static final int UNALTERED = 2;

  /**
   * The variant with a noise floor. Noise fills the valleys of a spectrum, so this predicts the
   * bits of a weak signal better than the clean template does.
   */
  public static final int IN_NOISE = PITCHES;

  /** That floor: 7 dB under the template's own mean spectrum. */
  private static final float NOISE_SHARE = 0.2f;

  private static final int NOISE_REACH_BANDS = 4;

  /** Contrasts, in octaves of power, at which a bit is too clear for a disturbance to flip. */
  private static final double CLEAR = 0.55;

  private static final double CLEAR_IN_NOISE = 0.2;
  private static final double STARK_IN_NOISE = 0.7;

  /** From about 450 Hz up: below that, small loudspeakers are weak and room noise is strong. */
  private static final long BANDS_IN_NOISE = -1L << 16;

  private static final float SPEECH_UNITS_PER_NAT = 16;

  /** For each variant, each step's bits followed by its mask of clear and audible cells. */
  public final long[][] variants;

  public final long[] loud;
  private final long[] starkInNoise;
  private final long[] lead;
  private final long[] fragile;
  private final byte[] speech;
  private final byte[] levelsDb;

  /** The unaltered bits of the frame after each step. */
  private final long[] betweenSteps;

  private final Peaks peaks;

  private AreaFingerprint(int steps, Peaks peaks) {
    this.peaks = peaks;
    betweenSteps = new long[steps];
    variants = new long[PITCHES + 1][2 * steps];
    loud = new long[steps];
    starkInNoise = new long[steps];
    lead = new long[steps];
    fragile = new long[steps];
    speech = new byte[steps];
    levelsDb = new byte[steps];
  }

  /** Receives the bits of every frame, where a fingerprint keeps only its steps'. */
  @FunctionalInterface
  public interface FrameSink {
    void accept(int frame, BinaryAreas extractor, int pitch, long bits);
  }

  public static AreaFingerprint of(short[] samples, TemplateKind kind) {
    return of(samples, kind, false, (frame, extractor, pitch, bits) -> {});
  }

  /**
   * {@code isOffAir} for minutes of a broadcast, whose noise is left out; it has no variant in
   * noise, and no peaks.
   */
  public static AreaFingerprint of(
      short[] samples, TemplateKind kind, boolean isOffAir, FrameSink everyFrame) {
    AreaFingerprint print =
        new AreaFingerprint(Steps.in(samples.length), isOffAir ? Peaks.NONE : Peaks.of(samples));
    BinaryAreas[] extractors =
        Arrays.stream(SPEEDS).mapToObj(BinaryAreas::new).toArray(BinaryAreas[]::new);
    List<float[]> frames = new ArrayList<>();
    Steps.analyse(
        samples,
        (frame, step) -> {
          for (int pitch = 0; pitch < PITCHES; pitch++) {
            long bits = extractors[pitch].next(frame);
            everyFrame.accept(frames.size(), extractors[pitch], pitch, bits);
            if (step.isPresent()) {
              print.variants[pitch][2 * step.getAsInt()] = bits;
              print.variants[pitch][2 * step.getAsInt() + 1] = extractors[pitch].clearerThan(CLEAR);
            } else if (pitch == UNALTERED
                && frames.size() / Steps.FRAMES_PER_STEP < print.steps()) {
              print.betweenSteps[frames.size() / Steps.FRAMES_PER_STEP] = bits;
            }
          }
          frames.add(extractors[UNALTERED].energies());
        });
    float[][] energies = new float[print.steps()][];
    Arrays.setAll(energies, step -> frames.get(step * Steps.FRAMES_PER_STEP));
    if (!isOffAir) {
      print.addNoise(frames);
    }
    float[] logOdds = SpeechLikeness.of(energies);
    print.mask(new CellLevels(energies, logOdds, isOffAir), kind);
    for (int step = 0; step < logOdds.length; step++) {
      print.levelsDb[step] = BinaryAreas.coreLevelDb(energies[step]);
      print.speech[step] =
          (byte) Math.max(-127, Math.min(127, Math.round(logOdds[step] * SPEECH_UNITS_PER_NAT)));
    }
    return print;
  }

  /** Reads what {@link #toBytes} wrote, and leaves the buffer just after it. */
  public static AreaFingerprint read(ByteBuffer bytes, int steps) {
    AreaFingerprint print =
        new AreaFingerprint(steps, Peaks.read(bytes.order(ByteOrder.LITTLE_ENDIAN), steps));
    bytes.get(print.speech).get(print.levelsDb);
    for (long[] values : print.arrays()) {
      bytes.asLongBuffer().get(values);
      bytes.position(bytes.position() + values.length * Long.BYTES);
    }
    return print;
  }

  /** How many times faster than the template a variant plays. */
  public static double speed(int variant) {
    return variant == IN_NOISE ? 1 : SPEEDS[variant];
  }

  @Override
  public byte[] toBytes() {
    int longs = arrays().stream().mapToInt(values -> values.length).sum();
    ByteBuffer bytes = ByteBuffer.allocate(peaks.byteCount() + 2 * steps() + longs * Long.BYTES);
    peaks.write(bytes.order(ByteOrder.LITTLE_ENDIAN));
    arrays().forEach(bytes.put(speech).put(levelsDb).asLongBuffer()::put);
    return bytes.array();
  }

  @Override
  public SpotterKind spotter() {
    return SpotterKind.AREA;
  }

  @Override
  public AreaFingerprint areas() {
    return this;
  }

  @Override
  public float cells(int from, int to) {
    int cells = 0;
    for (int step = from; step < to; step++) {
      cells += Long.bitCount(audible(UNALTERED, step));
    }
    return cells;
  }

  public int steps() {
    return loud.length;
  }

  public long bits(int variant, int step) {
    return variants[variant][2 * step];
  }

  /** The unaltered bits of any frame, whether or not it is a step. */
  long bitsOfFrame(int frame) {
    int step = frame / Steps.FRAMES_PER_STEP;
    return frame % Steps.FRAMES_PER_STEP == 0 ? bits(UNALTERED, step) : betweenSteps[step];
  }

  public Peaks peaks() {
    return peaks;
  }

  /** The cells whose bit is clear, and that are loud enough to survive an ordinary path. */
  public long audible(int variant, int step) {
    return variants[variant][2 * step + 1];
  }

  /** The bands that are likeliest to survive noise. */
  public long robust(int variant, int step) {
    return robust(variant)[step];
  }

  /** The loud bands that also stand out from the sound around them: usually the voice. */
  public long lead(int step) {
    return lead[step];
  }

  /** The clear cells that only a good path carries: the faint ones, and a spot's deep bass. */
  public long fragile(int step) {
    return fragile[step];
  }

  /** Whether a step has nothing to recognise: it is silent, or a steady tone. */
  public boolean isBlank(int step) {
    return Long.bitCount(audible(UNALTERED, step) | fragile[step]) <= 2;
  }

  /** The first step that is not blank. */
  public int firstSound() {
    int step = 0;
    while (step < steps() - 1 && isBlank(step)) {
      step++;
    }
    return step;
  }

  /** The end of the last step that is not blank. */
  public int endOfSound() {
    int end = steps();
    while (end > 1 && isBlank(end - 1)) {
      end--;
    }
    return end;
  }

  /** On the scale of {@link AreaHistory#levelDb}. */
  public int levelDb(int step) {
    return levelsDb[step];
  }

  /** The log-odds that there is speech around a step. */
  public double speechLogOdds(int step) {
    return speech[step] / SPEECH_UNITS_PER_NAT;
  }

  public long[] robust(int variant) {
    return variant == IN_NOISE ? starkInNoise : loud;
  }

  private List<long[]> arrays() {
    List<long[]> arrays = new ArrayList<>(List.of(loud, starkInNoise, lead, fragile, betweenSteps));
    arrays.addAll(List.of(variants));
    return arrays;
  }

  private void addNoise(List<float[]> frames) {
    float[] spectrum = new float[BinaryAreas.BANDS];
    for (float[] frame : frames) {
      for (int band = 0; band < spectrum.length; band++) {
        spectrum[band] += frame[band] / frames.size();
      }
    }
    float[] noise = new float[BinaryAreas.BANDS];
    for (int band = 0; band < noise.length; band++) {
      noise[band] = NOISE_SHARE * CellLevels.mean(spectrum, band, NOISE_REACH_BANDS);
    }
    BinaryAreas extractor = new BinaryAreas(1);
    float[] noisy = new float[BinaryAreas.BANDS];
    for (int frame = 0; frame < steps() * Steps.FRAMES_PER_STEP; frame++) {
      for (int band = 0; band < noisy.length; band++) {
        noisy[band] = frames.get(frame)[band] + noise[band];
      }
      long bits = extractor.nextOfBands(noisy);
      if (frame % Steps.FRAMES_PER_STEP == 0) {
        int step = frame / Steps.FRAMES_PER_STEP;
        variants[IN_NOISE][2 * step] = bits;
        variants[IN_NOISE][2 * step + 1] = extractor.clearerThan(CLEAR_IN_NOISE) & BANDS_IN_NOISE;
        starkInNoise[step] = extractor.clearerThan(STARK_IN_NOISE);
      }
    }
  }

  private void mask(CellLevels levels, TemplateKind kind) {
    // Speech leaves the bass free, so music is heard best there. A spot must not depend on it.
    long usedBands = kind == TemplateKind.MUSIC ? -1L : -1L << BinaryAreas.BASS_BANDS;
    for (int step = 0; step < steps(); step++) {
      loud[step] = levels.loud[step] & usedBands;
      lead[step] = kind == TemplateKind.MUSIC ? 0 : levels.lead[step] & usedBands;
      fragile[step] =
          audible(UNALTERED, step) & levels.present[step] & ~(levels.audible[step] & usedBands);
      for (int pitch = 0; pitch < PITCHES; pitch++) {
        variants[pitch][2 * step + 1] &= levels.audible[step] & usedBands;
      }
    }
  }
}
