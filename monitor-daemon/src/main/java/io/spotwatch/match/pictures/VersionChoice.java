package io.spotwatch.match.pictures;

import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;

/**
 * What an airing's pictures say of which version it is. One is chosen only if it fits wherever the
 * versions differ, so a version that the library lacks is taken for none.
 *
 * @param version its place among the versions; -1 if none is chosen
 * @param ruledOut the places of those that it is not
 * @param frames one for each of the clearest differences that aired
 */
public record VersionChoice(
    Outcome outcome, int version, Set<Integer> ruledOut, List<Integer> frames) {
  private static final int REFERENCES = 5;
  private static final int MOMENTS_OF_A_RUN = 3;
  private static final int MAX_MOMENTS = 16;
  private static final int MAX_SHOWN = 3;

  /** How it came out. */
  public enum Outcome {
    CHOSEN,
    /** They differ in nothing that aired. */
    ALIKE,
    /** Where they differ, the air is covered, damaged or too rough. */
    UNCLEAR,
    NONE_FITS
  }

  /** The airing's pictures. */
  public interface Air {
    /** Whether the moment of a filmstrip's frame aired. */
    boolean includes(int frame);

    /** The frames around then, in order; none if they are lost. */
    List<AirFrame> around(int frame);
  }

  /** What the moments so far say for one version. */
  private static final class Case {
    final Set<Integer> beaten = new TreeSet<>();
    boolean isContradicted;
  }

  public static VersionChoice of(List<Filmstrip> versions, Differences differences, Air air) {
    IntPredicate isUsable =
        frame ->
            air.includes(frame)
                && versions.stream().allMatch(version -> version.frame(frame) != null);
    List<Integer> moments =
        momentsOf(differences, air::includes).stream().filter(isUsable::test).toList();
    if (moments.isEmpty()) {
      return none(Outcome.ALIKE, List.of());
    }
    List<Integer> shown =
        differences.runs().stream()
            .flatMap(run -> moments.stream().filter(run::includes).limit(1))
            .distinct()
            .sorted(Comparator.comparingInt(moments::indexOf))
            .limit(MAX_SHOWN)
            .toList();
    List<AirPath.Window> references =
        referencesOf(differences, air::includes).stream()
            .filter(isUsable::test)
            .map(frame -> new AirPath.Window(frame, air.around(frame)))
            .filter(window -> !window.air().isEmpty())
            .toList();
    AirPath path = references.isEmpty() ? null : AirPath.of(versions, references).orElse(null);
    if (path == null) {
      return none(references.isEmpty() ? Outcome.UNCLEAR : Outcome.NONE_FITS, shown);
    }
    List<Case> cases = versions.stream().map(version -> new Case()).toList();
    for (int frame : moments) {
      AirPath.Window window = new AirPath.Window(frame, air.around(frame));
      if (!window.air().isEmpty()) {
        weigh(path, path.fits(versions, window).toList(), cases);
      }
    }
    Case best =
        cases.stream()
            .filter(one -> !one.isContradicted)
            .max(Comparator.comparingInt(one -> one.beaten.size()))
            .orElse(null);
    return best == null || best.beaten.isEmpty()
        ? none(best == null ? Outcome.NONE_FITS : Outcome.UNCLEAR, shown)
        : new VersionChoice(Outcome.CHOSEN, cases.indexOf(best), best.beaten, shown);
  }

  private static void weigh(AirPath path, List<List<Fit>> framings, List<Case> cases) {
    for (int one = 0; one < cases.size(); one++) {
      Case own = cases.get(one);
      for (int other = 0; other < cases.size() && !own.isContradicted; other++) {
        if (other == one) {
          continue;
        }
        Contest contest = Contest.atItsBest(framings, one, other, path.covered());
        own.isContradicted |= contest.isLost();
        if (contest.isWon()) {
          own.beaten.add(other);
        }
      }
    }
  }

  /**
   * The best frames of each run, from its start, middle and end. One frame may serve several runs.
   */
  private static List<Integer> momentsOf(Differences differences, IntPredicate hasAired) {
    Set<Integer> chosen = new LinkedHashSet<>();
    List<Differences.Run> runs =
        differences.runs().stream()
            .sorted(Comparator.comparingDouble(run -> -run.worth()))
            .toList();
    for (int wanted = 1; wanted <= MOMENTS_OF_A_RUN; wanted++) {
      for (Differences.Run run : runs) {
        List<Differences.Moment> aired =
            run.moments().stream().filter(moment -> hasAired.test(moment.frame())).toList();
        List<List<Differences.Moment>> unseen =
            slices(aired, MOMENTS_OF_A_RUN).stream()
                .filter(
                    slice -> slice.stream().noneMatch(moment -> chosen.contains(moment.frame())))
                .toList();
        if (Math.min(MOMENTS_OF_A_RUN, aired.size()) - unseen.size() < wanted) {
          unseen.stream()
              .flatMap(List::stream)
              .max(Comparator.comparingDouble(Differences.Moment::worth))
              .ifPresent(best -> chosen.add(best.frame()));
        }
      }
    }
    return chosen.stream().limit(MAX_MOMENTS).toList();
  }

  /** The clearest frame from each part of the airing. */
  private static List<Integer> referencesOf(Differences differences, IntPredicate hasAired) {
    return slices(
            IntStream.range(0, differences.clarity().size()).filter(hasAired).boxed().toList(),
            REFERENCES)
        .stream()
        .map(slice -> Collections.max(slice, Comparator.comparing(differences.clarity()::get)))
        .toList();
  }

  /** None is empty. */
  private static <T> List<List<T>> slices(List<T> all, int count) {
    return IntStream.range(0, count)
        .mapToObj(i -> all.subList(i * all.size() / count, (i + 1) * all.size() / count))
        .filter(slice -> !slice.isEmpty())
        .toList();
  }

  private static VersionChoice none(Outcome outcome, List<Integer> frames) {
    return new VersionChoice(outcome, -1, Set.of(), frames);
  }
}
