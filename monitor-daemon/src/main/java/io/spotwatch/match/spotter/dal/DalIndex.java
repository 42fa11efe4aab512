package io.spotwatch.match.spotter.dal;

import io.spotwatch.match.Template;
import io.spotwatch.match.feature.Codebook;
import io.spotwatch.match.feature.Components;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What divide and locate prepares for each band: a codebook of the templates' components, a table
 * of which codes are alike, and the positions at which each code occurs. A position counts steps
 * through all the templates, end to end.
 */
public final class DalIndex {
  static final int CODES = 256;

  /** A component is one band of two frames, this many steps apart. */
  static final int LAG_STEPS = 2;

  private static final int TRAINING_VECTORS = 5000;
  private static final int SIMILAR_CODES = 6;
  private static final float LEAST_SIMILARITY = 0.5f;

  /** One band's share of the index. */
  static final class Band {
    final Codebook codebook;
    final int[][] similarCodes = new int[CODES][];
    final float[][] similarities = new float[CODES][];
    final int[][] positions = new int[CODES][];

    private Band(Codebook codebook) {
      this.codebook = codebook;
    }
  }

  final Template[] templates;

  /** The position of each template's first step, and then the total. */
  final int[] starts;

  final @Nullable Band[] bands = new Band[Components.BANDS];

  public DalIndex(List<Template> templates) {
    this.templates = templates.toArray(Template[]::new);
    starts = new int[templates.size() + 1];
    for (int i = 0; i < templates.size(); i++) {
      starts[i + 1] = starts[i] + templates.get(i).steps();
    }
    Arrays.parallelSetAll(bands, this::band);
  }

  /** Fills {@code vector} with the component whose two halves begin at these places. */
  static float[] component(byte[] values, int at, int earlierAt, float[] vector) {
    for (int i = 0; i < Components.BINS; i++) {
      vector[i] = values[at + i] / (float) Components.UNIT;
      vector[Components.BINS + i] = values[earlierAt + i] / (float) Components.UNIT;
    }
    return vector;
  }

  int templateAt(int position) {
    int found = Arrays.binarySearch(starts, position);
    return found >= 0 ? found : -found - 2;
  }

  /** Null if no template has any sound in this band. */
  private @Nullable Band band(int index) {
    int[] used =
        IntStream.range(0, starts[templates.length])
            .filter(position -> isUsed(position, index))
            .toArray();
    if (used.length == 0) {
      return null;
    }
    int count = Math.min(used.length, TRAINING_VECTORS);
    Band band =
        new Band(
            Codebook.train(
                IntStream.range(0, count)
                    .mapToObj(i -> componentAt(used[(int) ((long) i * used.length / count)], index))
                    .toList(),
                CODES));
    float[] scratch = new float[CODES];
    int[] codes =
        IntStream.of(used)
            .map(position -> band.codebook.quantise(componentAt(position, index), scratch))
            .toArray();
    List<float[]> centres = IntStream.range(0, CODES).mapToObj(band.codebook::centre).toList();
    for (int code = 0; code < CODES; code++) {
      int own = code;
      band.positions[code] =
          IntStream.range(0, used.length).filter(i -> codes[i] == own).map(i -> used[i]).toArray();
      double[] cosines =
          centres.stream().mapToDouble(centre -> cosine(centres.get(own), centre)).toArray();
      band.similarCodes[code] =
          IntStream.range(0, CODES)
              .filter(other -> cosines[other] >= LEAST_SIMILARITY)
              .boxed()
              .sorted(Comparator.comparingDouble(other -> -cosines[other]))
              .limit(SIMILAR_CODES)
              .mapToInt(other -> other)
              .toArray();
      band.similarities[code] = new float[band.similarCodes[code].length];
      for (int i = 0; i < band.similarCodes[code].length; i++) {
        band.similarities[code][i] = (float) cosines[band.similarCodes[code][i]];
      }
    }
    return band;
  }

  private boolean isUsed(int position, int band) {
    int template = templateAt(position);
    int step = position - starts[template];
    return step >= LAG_STEPS
        && (((DalFingerprint) templates[template].fingerprint()).audible[step] >> band & 1) != 0;
  }

  private float[] componentAt(int position, int band) {
    int template = templateAt(position);
    int at = (position - starts[template]) * Components.VALUES + band * Components.BINS;
    return component(
        ((DalFingerprint) templates[template].fingerprint()).components,
        at,
        at - LAG_STEPS * Components.VALUES,
        new float[2 * Components.BINS]);
  }

  private static double cosine(float[] a, float[] b) {
    double product = 0;
    double squaresA = 1e-9;
    double squaresB = 1e-9;
    for (int i = 0; i < a.length; i++) {
      product += a[i] * b[i];
      squaresA += a[i] * a[i];
      squaresB += b[i] * b[i];
    }
    return product / Math.sqrt(squaresA * squaresB);
  }
}
