package io.spotwatch.match.engine;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.decide.Assessor;
import io.spotwatch.match.decide.Decider;
import io.spotwatch.match.decide.Judge;
import io.spotwatch.match.decide.Parameters;
import io.spotwatch.match.decide.Passage;
import io.spotwatch.match.spotter.MatchScore;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.spotter.area.AreaSpotter;
import io.spotwatch.match.track.RetrievalWindow;
import io.spotwatch.match.track.Track;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * A passage that a long template and some stored audio have in common, by the same tracking and the
 * same decisions as an airing. Neither need begin or end with it.
 *
 * @param fromStep where it begins in the template
 * @param fromFrame where it begins in the stored audio
 * @param bedBefore whether the two share something just before it too, such as the music under
 *     other words
 */
public record CommonPassage(
    int fromStep, int toStep, int fromFrame, int toFrame, boolean bedBefore, boolean bedAfter) {
  private static final Parameters PARAMETERS = Parameters.DEFAULT;

  /** Beyond an edge, this much is compared, after the steps that the edge itself affects. */
  private static final int BED_STEPS = Steps.of(2.5);

  private static final int EDGE_STEPS = Steps.of(0.4);
  private static final double BED_SIGMAS = 5;

  /** A passage may end where the search does at no cost, so that must lie well beyond it. */
  private static final int MARGIN_STEPS = Steps.of(10.0);

  /**
   * A hole so far under the sound around it is a pause, in which only a path's noise was compared.
   */
  private static final int PAUSE_DB = 12;

  /** Those along the course on which a step of the template, at a pitch, lies at a frame. */
  public static List<CommonPassage> through(
      Template template, int pitch, int step, long[] areas, byte[] levelsDb, int frame) {
    AreaHistory history = new AreaHistory();
    history.keep(areas.length);
    for (int i = 0; i < areas.length; i++) {
      history.accept(areas[i], levelsDb[i]);
    }
    Spotter spotter = new AreaSpotter(history);
    Decider decider =
        new Decider(history, MatcherSettings.DEFAULT, new Assessor(Judge.fitted(), null));
    List<Passage> passages =
        RetrievalWindow.follow(spotter, template, pitch, step, frame, MatcherSettings.DEFAULT)
            .stream()
            .filter(Track::hasQuorum)
            .flatMap(
                track -> decider.assessAll(track, MARGIN_STEPS, Decider.Outlook.FLOWING).stream())
            .flatMap(candidate -> candidate.passages().stream())
            .toList();
    List<CommonPassage> common = new ArrayList<>();
    AreaFingerprint print = template.fingerprint().areas();
    for (Passage whole : joined(passages, print)) {
      Passage passage = withoutSilentEnds(whole, print);
      common.add(
          new CommonPassage(
              passage.from(),
              passage.to(),
              (int) Math.round(passage.fromFrame()),
              (int) Math.round(passage.toFrame()),
              agrees(passage, passage.from() - EDGE_STEPS - BED_STEPS, history),
              agrees(passage, passage.to() + EDGE_STEPS, history)));
    }
    return common;
  }

  /** Closes the holes that an airing would not report as gaps, and those that are pauses. */
  private static List<Passage> joined(List<Passage> passages, AreaFingerprint print) {
    List<Passage> joined = new ArrayList<>();
    for (Passage passage : passages) {
      int from = passage.from();
      if (!joined.isEmpty()) {
        Passage before = joined.get(joined.size() - 1);
        double pauseDb =
            IntStream.range(before.from(), passage.to())
                    .map(print::levelDb)
                    .sorted()
                    .skip((passage.to() - before.from()) * 3L / 4)
                    .findFirst()
                    .orElse(0)
                - PAUSE_DB;
        long sounding =
            IntStream.range(before.to(), from)
                .filter(step -> print.levelDb(step) > pauseDb)
                .count();
        from =
            sounding < Steps.of(PARAMETERS.tolerances().gap())
                ? joined.remove(joined.size() - 1).from()
                : from;
      }
      joined.add(new Passage(passage.cells(), from, passage.to()));
    }
    return joined;
  }

  /** Silence agrees with anything, so it may have been taken in at either end. */
  private static Passage withoutSilentEnds(Passage passage, AreaFingerprint print) {
    int from = passage.from();
    int to = passage.to();
    while (from < to - 1 && print.isBlank(from)) {
      from++;
    }
    while (to > from + 1 && print.isBlank(to - 1)) {
      to--;
    }
    return new Passage(passage.cells(), from, to);
  }

  private static boolean agrees(Passage passage, int fromStep, AreaHistory history) {
    Track track = passage.track();
    int from = Math.max(0, fromStep);
    int to = Math.min(track.template().steps(), fromStep + BED_STEPS);
    return history
            .compare(
                track.template().fingerprint().areas(),
                passage.cells().pitch(),
                from,
                to,
                track.timeOf(from),
                track.framesPerStep(),
                new MatchScore())
            .sigmas()
        > BED_SIGMAS;
  }
}
