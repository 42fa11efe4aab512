package io.spotwatch.archive.discovery;

import io.spotwatch.match.AreaFingerprint;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Gathers the index's hits into chains that run along one course, and so are worth comparing. */
final class Seeds {
  /** Hits further apart than this are not chained. */
  private static final int REACH = Span.frames(6.0);

  private static final double MAX_SPEED_CHANGE = 0.05;

  /** Music that loops hits itself along many courses at once. */
  private static final int MAX_OPEN = 64;

  /** A chain. Its frames are those of the new audio, and its positions those of the past. */
  static final class Seed {
    private final List<Hit> hits = new ArrayList<>(2);

    int votes() {
      return hits.size();
    }

    Hit first() {
      return hits.get(0);
    }

    Hit middle() {
      return hits.get(hits.size() / 2);
    }

    Hit last() {
      return hits.get(hits.size() - 1);
    }

    /** The pitch that most hits had. */
    int pitch() {
      int[] votes = new int[AreaFingerprint.PITCHES];
      hits.forEach(hit -> votes[hit.pitch]++);
      return IntStream.range(0, votes.length)
          .boxed()
          .max(Comparator.comparingInt(pitch -> votes[pitch]))
          .orElseThrow();
    }

    private boolean fits(Hit hit) {
      long apart = hit.position - last().position;
      return Math.abs(hit.frame - last().frame - apart) <= 3 + MAX_SPEED_CHANGE * apart;
    }
  }

  record Hit(long position, int frame, int pitch) {}

  private Seeds() {}

  /** The chains of at least two postings, those with the most first. */
  static List<Seed> of(List<Hit> hits) {
    hits.sort(Comparator.comparingLong(Hit::position));
    List<Seed> seeds = new ArrayList<>();
    List<Seed> open = new ArrayList<>();
    for (Hit hit : hits) {
      open.removeIf(seed -> hit.position - seed.last().position > REACH);
      Seed seed = null;
      for (int i = 0; i < open.size() && seed == null; i++) {
        seed = open.get(i).fits(hit) ? open.get(i) : null;
      }
      if (seed == null) {
        if (open.size() == MAX_OPEN) {
          open.remove(Collections.min(open, Comparator.comparingInt(Seed::votes)));
        }
        seed = new Seed();
        seed.hits.add(hit);
        open.add(seed);
      } else if (hit.position > seed.last().position) {
        seed.hits.add(hit);
        if (seed.votes() == 2) {
          seeds.add(seed);
        }
      }
    }
    seeds.sort(Comparator.comparingInt(Seed::votes).reversed());
    return seeds;
  }
}
