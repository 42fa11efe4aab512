package io.spotwatch.archive.similar;

import io.spotwatch.match.feature.FilterBank;
import io.spotwatch.match.feature.Spectrum;
import java.io.ByteArrayOutputStream;
import java.util.zip.Deflater;

/**
 * The normalised compression distance of Helén and Virtanen, "A Similarity Measure for Audio Query
 * by Example Based on Perceptual Coding and Compression": two clips are alike if, coarsely coded,
 * they compress better together than apart.
 */
final class CompressionDistance {
  private static final int BANDS = 16;
  private static final int FRAME_BYTES = BANDS / 4;
  private static final double STEP_DB = 6;

  /**
   * Deflate looks back 32 kB and no further. Were two clips together longer than that, the second
   * could not refer to the first, and even a clip and its copy would seem unrelated.
   */
  static final int MAX_BYTES = 15_000;

  private static final int EXCERPT_BYTES = MAX_BYTES / 25;

  private CompressionDistance() {}

  /**
   * Codes a clip at 1.6 kbit/s: each band's level under the frame's loudest, in four steps. Unlike
   * MP3 or AAC it has no entropy coding, so sounds that are alike give the very same bytes. Of a
   * clip over 75 s, evenly spaced excerpts are kept.
   */
  static byte[] code(short[] clip) {
    FilterBank bank = new FilterBank(BANDS, 40, 3400, 300, 1);
    float[] energies = new float[BANDS];
    ByteArrayOutputStream coded = new ByteArrayOutputStream();
    Spectrum.analyse(
        clip,
        0,
        frame -> {
          frame.energies(bank, energies);
          float loudest = 0;
          for (float energy : energies) {
            loudest = Math.max(loudest, energy);
          }
          for (int band = 0, packed = 0; band < BANDS; band++) {
            packed =
                packed << 2
                    | (int) Math.min(3, 10 * Math.log10(loudest / energies[band]) / STEP_DB);
            if (band % 4 == 3) {
              coded.write(packed);
            }
          }
        });
    byte[] whole = coded.toByteArray();
    if (whole.length <= MAX_BYTES) {
      return whole;
    }
    byte[] excerpts = new byte[MAX_BYTES];
    for (int at = 0; at < MAX_BYTES; at += EXCERPT_BYTES) {
      System.arraycopy(
          whole,
          (int) ((long) at * whole.length / MAX_BYTES / FRAME_BYTES * FRAME_BYTES),
          excerpts,
          at,
          EXCERPT_BYTES);
    }
    return excerpts;
  }

  /** Equation 3, given each clip's own compressed size: about 0 for a copy and 1 if unrelated. */
  static double between(byte[] x, int sizeX, byte[] y, int sizeY) {
    return (compressedSize(x, y) - Math.min(sizeX, sizeY)) / (double) Math.max(sizeX, sizeY);
  }

  static int compressedSize(byte[]... parts) {
    Deflater deflater = new Deflater(6, true);
    byte[] discarded = new byte[2 * MAX_BYTES + 100];
    for (byte[] part : parts) {
      deflater.setInput(part);
      while (!deflater.needsInput()) {
        deflater.deflate(discarded);
      }
    }
    deflater.finish();
    while (!deflater.finished()) {
      deflater.deflate(discarded);
    }
    int size = deflater.getTotalOut();
    deflater.end();
    return size;
  }
}
