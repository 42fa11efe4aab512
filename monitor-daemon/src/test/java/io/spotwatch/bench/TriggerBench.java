package io.spotwatch.bench;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.io.Folders;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Trigger;
import io.spotwatch.match.engine.Matcher;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.List;

/**
 * What a scan does not print: cancelled triggers, and how late verdicts come. Argument: the corpus.
 */
public final class TriggerBench implements MatchListener {
  private static final int BLOCK_SAMPLES = Samples.RATE / 10;

  private final List<Double> delays = new ArrayList<>();
  private int triggers;
  private int cancelled;
  private long fed;

  private TriggerBench() {}

  public static void main(String[] arguments) throws IOException {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    Catalog catalog = corpus.catalog();
    for (Profile profile : Profile.values()) {
      TriggerBench all = new TriggerBench();
      for (Path broadcast : corpus.broadcasts()) {
        TriggerBench one = new TriggerBench();
        one.play(Corpus.read(broadcast), new Matcher(catalog, profile, 0, one));
        one.print(Folders.stem(broadcast));
        all.triggers += one.triggers;
        all.cancelled += one.cancelled;
        all.delays.addAll(one.delays);
      }
      all.print("all, " + profile);
    }
  }

  @Override
  public void triggered(Trigger trigger) {
    triggers++;
  }

  @Override
  public void aired(Airing airing) {
    delays.add(Samples.toSeconds(fed - airing.endSample()));
  }

  @Override
  public void ended(Trigger trigger, boolean wasCancelled) {
    cancelled += wasCancelled ? 1 : 0;
  }

  private void play(short[] audio, Matcher matcher) {
    for (int at = 0; at + BLOCK_SAMPLES <= audio.length; at += BLOCK_SAMPLES) {
      fed += BLOCK_SAMPLES;
      matcher.accept(Arrays.copyOfRange(audio, at, at + BLOCK_SAMPLES), BLOCK_SAMPLES);
    }
    matcher.conclude();
  }

  private void print(String name) {
    Collections.sort(delays);
    System.out.printf("%-12s %3d triggers, %2d cancelled", name, triggers, cancelled);
    if (!delays.isEmpty()) {
      System.out.printf(
          "; from end to verdict: median %.1f s, longest %.1f s, %d over 5 s",
          delays.get(delays.size() / 2),
          delays.get(delays.size() - 1),
          delays.stream().filter(delay -> delay > 5).count());
    }
    System.out.println();
  }
}
