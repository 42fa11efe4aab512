package io.spotwatch.archive.similar;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.io.Folders;
import io.spotwatch.bench.Corpus;
import io.spotwatch.match.feature.Chroma;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Both measures of resemblance. Argument: the corpus of relatives. */
public final class SimilarBench {
  private static final int ITEMS = 30_000;
  private static final int QUERIES = 500;
  private static final int EXCERPT_SAMPLES = 15 * Samples.RATE;
  private static final double REMAKE_TEMPO = 1.15;
  private static final int TOP = 10;
  private static final int NEIGHBOURS = 5;

  private SimilarBench() {}

  public static void main(String[] arguments) throws IOException {
    Path corpus = Path.of(arguments[0]);
    chroma(corpus);
    compression(corpus);
  }

  /** The items are excerpts of the tracks in all twelve keys; a query is an excerpt's remake. */
  private static void chroma(Path corpus) throws IOException {
    List<Path> tracks = Corpus.filesIn(corpus.resolve("tracks"));
    int excerpts = ITEMS / Chroma.CLASSES;
    long usable =
        tracks.stream().mapToLong(track -> track.toFile().length() / 2 - EXCERPT_SAMPLES).sum();
    int hop = (int) (usable / (excerpts + tracks.size()));
    List<float[]> items = new ArrayList<>();
    Map<Integer, float[]> queries = new TreeMap<>();
    for (Path file : tracks) {
      short[] track = Corpus.read(file);
      short[] remake = Corpus.read(corpus.resolve("remakes").resolve(file.getFileName()));
      for (int at = 0; at + EXCERPT_SAMPLES <= track.length && items.size() < ITEMS; at += hop) {
        if (items.size() % (ITEMS / QUERIES) == 0) {
          queries.put(
              items.size(),
              ChromaHistogram.of(
                  Arrays.copyOfRange(
                      remake,
                      (int) (at / REMAKE_TEMPO),
                      (int) ((at + EXCERPT_SAMPLES) / REMAKE_TEMPO))));
        }
        float[] histogram = ChromaHistogram.of(Arrays.copyOfRange(track, at, at + EXCERPT_SAMPLES));
        IntStream.range(0, Chroma.CLASSES).forEach(key -> items.add(transposed(histogram, key)));
      }
    }

    OrderStatisticsTable table = new OrderStatisticsTable(items);
    List<Integer> all = IntStream.range(0, items.size()).boxed().toList();
    int exactFound = 0;
    int hashedFound = 0;
    long shared = 0;
    LongSummaryStatistics compared = new LongSummaryStatistics();
    for (Map.Entry<Integer, float[]> query : queries.entrySet()) {
      List<Integer> candidates = table.candidates(query.getValue());
      List<Integer> exact = nearest(items, all, query.getValue());
      List<Integer> hashed = nearest(items, candidates, query.getValue());
      exactFound += exact.contains(query.getKey()) ? 1 : 0;
      hashedFound += hashed.contains(query.getKey()) ? 1 : 0;
      shared += hashed.stream().filter(exact::contains).count();
      compared.accept(candidates.size());
    }
    System.out.printf(
        "chroma, %d items (one every %.1f s), %d remakes: the original is in the top %d for %d by exact scan, %d by the table%n",
        items.size(), Samples.toSeconds(hop), queries.size(), TOP, exactFound, hashedFound);
    System.out.printf(
        "the table returns %.1f %% of the exact top %d and compares %.2f %% of the items, at most %.2f %%%n",
        100.0 * shared / TOP / queries.size(),
        TOP,
        100 * compared.getAverage() / items.size(),
        100.0 * compared.getMax() / items.size());
  }

  /** A clip's name begins with its speaker, or with "music". */
  private static void compression(Path corpus) throws IOException {
    List<Path> clips = Corpus.filesIn(corpus.resolve("clips"));
    List<String> ids = clips.stream().map(Folders::stem).toList();
    Relatives relatives =
        new Relatives(ids, clips.stream().map(clip -> Likeness.of(Corpus.read(clip))).toList());
    int sameClass = 0;
    int sameSpeaker = 0;
    for (String id : ids) {
      for (Relatives.Relative near : relatives.to(id, Relatives.Method.COMPRESSION, NEIGHBOURS)) {
        sameClass += isMusic(id) == isMusic(near.templateId()) ? 1 : 0;
        sameSpeaker +=
            !isMusic(id) && near.templateId().startsWith(id.substring(0, id.indexOf('-'))) ? 1 : 0;
      }
    }
    long spoken = ids.stream().filter(id -> !isMusic(id)).count();
    System.out.printf(
        "compression, %d clips (%d spoken): of the %d nearest, %.1f %% share the class and %.1f %% the speaker%n",
        ids.size(),
        spoken,
        NEIGHBOURS,
        100.0 * sameClass / NEIGHBOURS / ids.size(),
        100.0 * sameSpeaker / NEIGHBOURS / spoken);
  }

  private static boolean isMusic(String id) {
    return id.startsWith("music");
  }

  private static List<Integer> nearest(List<float[]> items, List<Integer> among, float[] query) {
    double[] cosines = new double[items.size()];
    among.forEach(item -> cosines[item] = ChromaHistogram.cosine(items.get(item), query));
    return among.stream()
        .sorted(Comparator.comparingDouble(item -> -cosines[item]))
        .limit(TOP)
        .toList();
  }

  private static float[] transposed(float[] histogram, int semitones) {
    float[] moved = new float[histogram.length];
    for (int a = 0; a < Chroma.CLASSES; a++) {
      for (int b = 0; b < a; b++) {
        moved[
                ChromaHistogram.bin(
                    (a + semitones) % Chroma.CLASSES, (b + semitones) % Chroma.CLASSES)] =
            histogram[ChromaHistogram.bin(a, b)];
      }
    }
    return moved;
  }
}
