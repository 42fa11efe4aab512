package io.spotwatch.archive;

import io.spotwatch.match.Airing;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.feature.SubBandCepstra;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/**
 * Locates one clip in stored features by the method of Zhang and Liu: histogram pruning for a
 * coarse position, then the frames' distance, in order, outward from there.
 *
 * <p>The histograms of long clips all look alike, so the stages work on a few two-second probes of
 * the clip, and a position that a probe finds is then checked against the whole. Distances are
 * shares of what unrelated audio gives, which is why one threshold suits any clip.
 */
final class TwoStageSearch {
  static final int PROBE_FRAMES = 100;
  private static final int MAX_PROBES = 3;
  private static final int WIDTH = SubBandCepstra.COEFFICIENTS;

  /** S_T of the paper, as a share of the probe's frames. */
  private static final double LEAST_SIMILARITY = 0.31;

  /** d_T of the paper. */
  static final double MAX_DISTANCE = 0.66;

  /** How far a distance may run ahead of its limit's pace: about five frames' worth. */
  private static final double HEAD_START_SHARE = 0.05;

  /** A second of the clip that is further than this was not on air. */
  private static final double ABSENT_DISTANCE = 0.8;

  /**
   * The clip, starting at a frame.
   *
   * @param absent the parts of it that are not there
   */
  record Hit(int frame, double distance, List<Airing.Part> absent) {}

  /** What the stages make of one probe at one place. */
  record Candidate(int frame, double similarity, double distance) {}

  private final Features clip;
  private final int first;
  private final int probeFrames;
  private final List<Integer> probes = new ArrayList<>();

  TwoStageSearch(Features clip) {
    this.clip = clip;
    // On air, the clip's first frames are coloured by whatever came before.
    first = Math.min(SubBandCepstra.MEMORY_FRAMES, clip.frames() / 4);
    probeFrames = Math.min(PROBE_FRAMES, clip.frames() - first);
    int count =
        Math.min(
            MAX_PROBES, (int) Math.ceil((clip.frames() - first) / (double) probeFrames - 0.25));
    int slack = clip.frames() - first - probeFrames;
    for (int part = 0; part < count; part++) {
      // Of each part of the clip, the stretch with the most to recognise.
      probes.add(
          IntStream.rangeClosed(first + slack * part / count, first + slack * (part + 1) / count)
              .filter(start -> (start - first) % 10 == 0 || slack < 10 * count)
              .boxed()
              .max(Comparator.comparingDouble(start -> variety(start) * chance(start, probeFrames)))
              .orElseThrow());
    }
  }

  /** The places where the whole clip is, in order. */
  List<Hit> find(Features stored) {
    List<Hit> hits = new ArrayList<>();
    for (int probe : probes) {
      for (Candidate candidate : candidates(probe, stored, LEAST_SIMILARITY, MAX_DISTANCE + 0.05)) {
        int frame = candidate.frame - probe;
        if (frame >= -1 && frame + clip.frames() <= stored.frames() + 2) {
          double distance = share(stored, frame, first, clip.frames() - first);
          if (distance <= MAX_DISTANCE) {
            hits.add(new Hit(Math.max(0, frame), distance, absent(stored, frame)));
          }
        }
      }
    }
    hits.sort(Comparator.comparingDouble(Hit::distance));
    List<Hit> distinct = new ArrayList<>();
    for (Hit hit : hits) {
      if (distinct.stream()
          .allMatch(kept -> Math.abs(kept.frame - hit.frame) > clip.frames() * 3 / 4)) {
        distinct.add(hit);
      }
    }
    distinct.sort(Comparator.comparingInt(Hit::frame));
    return distinct;
  }

  int firstProbe() {
    return probes.get(0);
  }

  /** Both stages for the probe that starts at a frame of the clip. */
  List<Candidate> candidates(
      int probe, Features stored, double leastSimilarity, double maxDistance) {
    int reach = probeFrames / 5;
    List<int[]> peaks = new ArrayList<>();
    HistogramScan.scan(
        Arrays.copyOfRange(clip.codes(), probe, probe + probeFrames),
        stored.codes(),
        (int) Math.ceil(leastSimilarity * probeFrames),
        (position, similarity) -> {
          int[] last = peaks.isEmpty() ? null : peaks.get(peaks.size() - 1);
          if (last == null || position - last[0] > reach) {
            peaks.add(new int[] {position, similarity});
          } else if (similarity > last[1]) {
            last[0] = position;
            last[1] = similarity;
          }
        });
    double chance = chance(probe, probeFrames);
    List<Candidate> found = new ArrayList<>();
    int verifiedTo = 0;
    for (int[] peak : peaks) {
      int least = (int) (maxDistance * chance);
      int best = -1;
      // Outward from the peak, because an early good match tightens the bound.
      for (int i = 0; i <= 2 * reach; i++) {
        int frame = peak[0] + (i % 2 == 0 ? -i / 2 : (i + 1) / 2);
        int distance =
            frame < verifiedTo || frame + probeFrames > stored.frames()
                ? least
                : distance(stored, frame - probe, probe, probeFrames, least);
        if (distance < least) {
          least = distance;
          best = frame;
        }
      }
      verifiedTo = peak[0] + reach + 1;
      if (best >= 0) {
        found.add(new Candidate(best, peak[1] / (double) probeFrames, least / chance));
      }
    }
    return found;
  }

  /** How many different codes a probe has. One with few, as in a pause, resembles too much. */
  private long variety(int probe) {
    return IntStream.range(probe, probe + probeFrames)
        .map(frame -> clip.codes()[frame])
        .distinct()
        .count();
  }

  /** Judged second by second. Where the clip itself is still, nothing can be missing. */
  private List<Airing.Part> absent(Features stored, int frame) {
    int seconds = Math.max(1, (int) ((clip.frames() - first) / Spectrum.FRAMES_PER_SECOND));
    int length = (clip.frames() - first) / seconds;
    return IntStream.range(0, seconds)
        .map(i -> first + i * length)
        .filter(
            from ->
                chance(from, length) > 0.7 * length * SubBandCepstra.UNIT * Math.sqrt(WIDTH)
                    && share(stored, frame, from, length) > ABSENT_DISTANCE)
        .mapToObj(
            from ->
                new Airing.Part(
                    from / Spectrum.FRAMES_PER_SECOND,
                    (from + length) / Spectrum.FRAMES_PER_SECOND))
        .toList();
  }

  private double share(Features stored, int frame, int from, int count) {
    int available = Math.min(count, stored.frames() - frame - from);
    return distance(stored, frame, from, available, Integer.MAX_VALUE) / chance(from, available);
  }

  /**
   * Equation 7, with the clip starting at {@code frame}. It is abandoned, and gives {@code limit},
   * once it reaches that or runs well ahead of the pace that would.
   */
  private int distance(Features stored, int frame, int from, int count, int limit) {
    byte[] own = clip.cepstra();
    byte[] other = stored.cepstra();
    int shift = frame * WIDTH;
    int sum = 0;
    long allowed = (long) (HEAD_START_SHARE * limit);
    int pace = limit / count;
    for (int at = from * WIDTH, end = (from + count) * WIDTH; at < end; at += WIDTH) {
      for (int k = 0; k < WIDTH; k++) {
        sum += Math.abs(own[at + k] - other[shift + at + k]);
      }
      allowed = Math.min(limit, allowed + pace);
      if (sum >= allowed) {
        return limit;
      }
    }
    return sum;
  }

  /** The distance from a stretch of the clip to unrelated audio that is as lively. */
  private double chance(int from, int count) {
    int sum = 1;
    for (int at = from * WIDTH; at < (from + count) * WIDTH; at++) {
      sum += Math.abs(clip.cepstra()[at]);
    }
    return Math.sqrt(2) * sum;
  }
}
