package io.spotwatch.archive;

import io.spotwatch.audio.SampleSink;
import io.spotwatch.match.feature.BinaryAreas;
import io.spotwatch.match.feature.Codebook;
import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.feature.SubBandCepstra;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;

/**
 * What is searched in place of audio, one entry for each frame.
 *
 * @param areas for the live matcher
 * @param cepstra for the two-stage search, {@link SubBandCepstra#COEFFICIENTS} to a frame
 * @param codes those cepstra, quantised
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared, and too large to copy.
record Features(long[] areas, byte[] cepstra, short[] codes) {
  static final int CODES = 1024;

  private static final int FRAME_BYTES = Long.BYTES + SubBandCepstra.COEFFICIENTS + Short.BYTES;

  /**
   * Part of the archive's format. The cepstra lie evenly on a sphere whatever the programme, so one
   * codebook, trained on seeded random directions, serves every archive and every recording.
   */
  private static final class Shared {
    static final Codebook CODEBOOK = train();

    private Shared() {}

    private static Codebook train() {
      Random random = new Random(1);
      List<float[]> directions = new ArrayList<>();
      for (int i = 0; i < 12 * CODES; i++) {
        float[] vector = new float[SubBandCepstra.COEFFICIENTS];
        double squares = 0;
        for (int k = 0; k < vector.length; k++) {
          vector[k] = (float) random.nextGaussian();
          squares += vector[k] * vector[k];
        }
        for (int k = 0; k < vector.length; k++) {
          vector[k] *= (float) (SubBandCepstra.UNIT / Math.sqrt(squares));
        }
        directions.add(vector);
      }
      return Codebook.train(directions, CODES);
    }
  }

  /** Computes features from samples as they come. */
  static final class Extractor implements SampleSink {
    private final BinaryAreas areas = new BinaryAreas(1);
    private final SubBandCepstra cepstra = new SubBandCepstra();
    private final Spectrum spectrum = new Spectrum(this::add);
    private final float[] vector = new float[SubBandCepstra.COEFFICIENTS];
    private final float[] scratch = new float[CODES];
    private Features features = withRoomFor(1024);
    private int frames;
    private long samples;

    @Override
    public void accept(short[] block, int count) {
      samples += count;
      spectrum.accept(block, count);
    }

    Features finish() {
      spectrum.accept(
          new short[Spectrum.LOOK_AHEAD_SAMPLES + Spectrum.HOP_SAMPLES],
          Spectrum.LOOK_AHEAD_SAMPLES + Spectrum.HOP_SAMPLES);
      return features.resized((int) ((samples + Spectrum.HOP_SAMPLES - 1) / Spectrum.HOP_SAMPLES));
    }

    private void add(Frame frame) {
      if (frames == features.frames()) {
        features = features.resized(2 * frames);
      }
      features.areas[frames] = areas.next(frame);
      cepstra.next(frame, features.cepstra, frames * vector.length);
      for (int k = 0; k < vector.length; k++) {
        vector[k] = features.cepstra[frames * vector.length + k];
      }
      features.codes[frames++] = (short) Shared.CODEBOOK.quantise(vector, scratch);
    }
  }

  static Features of(short[] samples) {
    Extractor extractor = new Extractor();
    extractor.accept(samples, samples.length);
    return extractor.finish();
  }

  static Features fromBytes(byte[] stored) {
    Features features = withRoomFor(stored.length / FRAME_BYTES);
    ByteBuffer bytes = ByteBuffer.wrap(stored).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().get(features.areas);
    bytes
        .position(features.frames() * Long.BYTES)
        .get(features.cepstra)
        .asShortBuffer()
        .get(features.codes);
    return features;
  }

  static Features join(List<Features> parts) {
    Features whole = withRoomFor(parts.stream().mapToInt(Features::frames).sum());
    int at = 0;
    for (Features part : parts) {
      System.arraycopy(part.areas, 0, whole.areas, at, part.frames());
      System.arraycopy(
          part.cepstra, 0, whole.cepstra, at * SubBandCepstra.COEFFICIENTS, part.cepstra.length);
      System.arraycopy(part.codes, 0, whole.codes, at, part.frames());
      at += part.frames();
    }
    return whole;
  }

  boolean hasValidCodes() {
    return IntStream.range(0, codes.length)
        .allMatch(frame -> codes[frame] >= 0 && codes[frame] < CODES);
  }

  int frames() {
    return codes.length;
  }

  byte[] toBytes() {
    ByteBuffer bytes = ByteBuffer.allocate(frames() * FRAME_BYTES).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asLongBuffer().put(areas);
    bytes.position(frames() * Long.BYTES).put(cepstra).asShortBuffer().put(codes);
    return bytes.array();
  }

  private static Features withRoomFor(int frames) {
    return new Features(
        new long[frames], new byte[frames * SubBandCepstra.COEFFICIENTS], new short[frames]);
  }

  private Features resized(int frames) {
    return new Features(
        Arrays.copyOf(areas, frames),
        Arrays.copyOf(cepstra, frames * SubBandCepstra.COEFFICIENTS),
        Arrays.copyOf(codes, frames));
  }
}
