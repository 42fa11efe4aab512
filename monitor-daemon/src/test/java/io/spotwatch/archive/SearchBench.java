package io.spotwatch.archive;

import io.spotwatch.audio.Samples;
import io.spotwatch.bench.Corpus;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.engine.AreaSearch;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.IntPredicate;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * The two-stage search, alone and beside the live matcher. Arguments: the main and music corpora.
 */
public final class SearchBench {
  private static final List<String> BROADCASTS =
      List.of("clean", "fm", "aac16k", "am", "noise10", "noise0", "speed");

  /** Lower than the product's, so that the first stage leaves the second something to decide. */
  private static final double LENIENT_SIMILARITY = 0.15;

  private static final int TEN_HOURS_FRAMES = (int) (36_000 * Spectrum.FRAMES_PER_SECOND);

  private final Corpus corpus;

  private SearchBench(Corpus corpus) {
    this.corpus = corpus;
  }

  public static void main(String[] arguments) throws IOException {
    SearchBench bench = new SearchBench(new Corpus(Path.of(arguments[0])));
    Features adFree = Features.of(bench.corpus.broadcast("no-ads"));
    bench.speed(new Corpus(Path.of(arguments[1])));
    for (String broadcast : BROADCASTS) {
      bench.accuracy(broadcast, adFree);
    }
    for (int snr : new int[] {20, 10, 5, 0}) {
      bench.equalErrorRates(snr);
    }
  }

  /** Each ad that aired is looked for in its broadcast and in the hour without ads. */
  private void accuracy(String broadcast, Features adFree) throws IOException {
    Features stored = Features.of(corpus.broadcast(broadcast));
    List<Corpus.Aired> airings = corpus.airings(broadcast);
    Score twoStage = new Score();
    Score live = new Score();
    for (String id :
        airings.stream().map(aired -> aired.templateIds().get(0)).distinct().toList()) {
      short[] clip = corpus.template(id);
      List<Corpus.Aired> own =
          airings.stream().filter(aired -> aired.templateIds().contains(id)).toList();
      twoStage.add(own, twoStage(clip, stored));
      twoStage.add(List.of(), twoStage(clip, adFree));
      live.add(own, live(clip, stored));
      live.add(List.of(), live(clip, adFree));
    }
    System.out.printf(
        "%-8s of %d: two-stage %s; matcher %s%n", broadcast, airings.size(), twoStage, live);
  }

  /**
   * For one probe of each ad: its score where it aired, against its best in the hour without ads.
   */
  private void equalErrorRates(int snrDb) throws IOException {
    Features stored = Features.of(noisy(corpus.broadcast("clean"), snrDb));
    Features adFree = Features.of(noisy(corpus.broadcast("no-ads"), snrDb));
    List<double[]> first = new ArrayList<>();
    List<double[]> both = new ArrayList<>();
    for (Corpus.Aired aired : corpus.airings("clean")) {
      Features clip = Features.of(corpus.template(aired.templateIds().get(0)));
      TwoStageSearch search = new TwoStageSearch(clip);
      int probe = search.firstProbe();
      IntPredicate isThere =
          frame -> Math.abs(frame - probe - aired.start() * Spectrum.FRAMES_PER_SECOND) < 25;
      first.add(
          new double[] {
            similarity(clip, probe, stored, isThere), similarity(clip, probe, adFree, frame -> true)
          });
      both.add(
          new double[] {
            nearness(search, stored, isThere), nearness(search, adFree, frame -> true)
          });
    }
    System.out.printf(
        "white noise at %2d dB: equal error rate %.1f %% for histograms, %.1f %% for both stages%n",
        snrDb, 100 * equalErrorRate(first), 100 * equalErrorRate(both));
  }

  private void speed(Corpus more) throws IOException {
    Features all =
        Features.join(
            Stream.concat(corpus.broadcasts().stream(), more.broadcasts().stream())
                .map(file -> Features.of(Corpus.read(file)))
                .toList());
    double toTenHours = TEN_HOURS_FRAMES / (double) all.frames();
    DoubleSummaryStatistics twoStage = new DoubleSummaryStatistics();
    DoubleSummaryStatistics live = new DoubleSummaryStatistics();
    for (Corpus.Aired aired : corpus.airings("fm")) {
      short[] clip = corpus.template(aired.templateIds().get(0));
      TwoStageSearch search = new TwoStageSearch(Features.of(clip));
      Catalog catalog = catalogOf(clip);
      twoStage.accept(toTenHours * millisFor(() -> search.find(all)));
      live.accept(toTenHours * millisFor(() -> AreaSearch.findAll(catalog, all.areas())));
    }
    System.out.printf(
        "%.1f h searched; per query and 10 h: two-stage mean %.0f ms, slowest %.0f ms; matcher mean %.0f ms%n",
        10 / toTenHours, twoStage.getAverage(), twoStage.getMax(), live.getAverage());
  }

  private static List<Double> twoStage(short[] clip, Features stored) {
    return new TwoStageSearch(Features.of(clip))
        .find(stored).stream().map(hit -> hit.frame() / Spectrum.FRAMES_PER_SECOND).toList();
  }

  private static List<Double> live(short[] clip, Features stored) {
    return AreaSearch.findAll(catalogOf(clip), stored.areas()).stream()
        .map(airing -> Samples.toSeconds(airing.startSample()))
        .toList();
  }

  private static Catalog catalogOf(short[] clip) {
    return new Catalog(List.of(Studio.template("clip", clip)), MatcherSettings.DEFAULT);
  }

  private static double similarity(Features clip, int probe, Features stored, IntPredicate counts) {
    int[] best = {0};
    HistogramScan.scan(
        Arrays.copyOfRange(clip.codes(), probe, probe + TwoStageSearch.PROBE_FRAMES),
        stored.codes(),
        0,
        (frame, similarity) ->
            best[0] = counts.test(frame) ? Math.max(best[0], similarity) : best[0]);
    return best[0];
  }

  private static double nearness(TwoStageSearch search, Features stored, IntPredicate counts) {
    return search.candidates(search.firstProbe(), stored, LENIENT_SIMILARITY, 1).stream()
        .filter(candidate -> counts.test(candidate.frame()))
        .mapToDouble(candidate -> 1 - candidate.distance())
        .max()
        .orElse(0);
  }

  /**
   * Each pair is a true score and a false one; the rate is that of the threshold that errs least
   * either way.
   */
  private static double equalErrorRate(List<double[]> pairs) {
    return pairs.stream()
            .flatMapToDouble(DoubleStream::of)
            .map(
                threshold ->
                    (double)
                        Math.max(
                            pairs.stream().filter(pair -> pair[0] <= threshold).count(),
                            pairs.stream().filter(pair -> pair[1] > threshold).count()))
            .min()
            .orElseThrow()
        / pairs.size();
  }

  private static short[] noisy(short[] audio, int snrDb) {
    double power =
        IntStream.range(0, audio.length)
            .mapToDouble(i -> (double) audio[i] * audio[i])
            .average()
            .orElseThrow();
    double deviation = Math.sqrt(power / Math.pow(10, snrDb / 10.0));
    SplittableRandom random = new SplittableRandom(snrDb);
    for (int i = 0; i < audio.length; i++) {
      audio[i] =
          (short) Math.max(-32_767, Math.min(32_767, audio[i] + deviation * random.nextGaussian()));
    }
    return audio;
  }

  private static double millisFor(Runnable work) {
    long began = System.nanoTime();
    work.run();
    return (System.nanoTime() - began) / 1e6;
  }

  private static final class Score {
    private int found;
    private int wrong;
    private double worstSeconds;

    void add(List<Corpus.Aired> airings, List<Double> starts) {
      int before = found;
      for (Corpus.Aired aired : airings) {
        double error =
            starts.stream().mapToDouble(start -> Math.abs(start - aired.start())).min().orElse(1);
        if (error < 1) {
          found++;
          worstSeconds = Math.max(worstSeconds, error);
        }
      }
      wrong += starts.size() - (found - before);
    }

    @Override
    public String toString() {
      return "found %d, false %d, worst position %.3f s".formatted(found, wrong, worstSeconds);
    }
  }
}
