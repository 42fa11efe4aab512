package io.spotwatch.match.decide;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.decide.CandidateFinder.Taken;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.track.RetrievalWindow;
import io.spotwatch.match.track.Track;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;

/**
 * Keeps the tracks of closed windows until nothing more can change what they mean, and then
 * decides. A verdict waits for the open windows that compete for its audio, and the verdict on a
 * cut-off ad waits until the ad would have ended. Used by one thread.
 */
public final class Decider {
  /** How much longer the stream is expected to go on. */
  public enum Outlook {
    FLOWING,
    /** It has paused: nothing waits for a neighbour, but an ad whose time is not up may resume. */
    PAUSED,
    ENDED
  }

  /** How long to wait after a silent tail, so that an ad starting within it is confirmed. */
  private static final double NEIGHBOUR_FRAMES = Steps.frames(2.0);

  /** An unconfirmed track is kept for so long, in case it was the first phrase of an airing. */
  private static final double KEPT_FRAMES = Steps.frames(20.0);

  /** How far beyond its hit segments a track is examined before it is confirmed. */
  private static final int MARGIN_STEPS = Steps.of(2.0);

  /** In a recording no longer than this, chance has far fewer tries than in a stream. */
  private static final double CLIP_FRAMES = Steps.frames(30.0);

  /** A track that is not even so far above chance is spared the search for a course. */
  private static final double LEAST_SIGMAS = 8;

  private static final double LEAST_SIGMAS_IN_CLIP = 4.5;

  private final AreaHistory history;
  private final MatcherSettings settings;
  private final Parameters parameters = Parameters.DEFAULT;
  private final Assessor assessor;
  private final CandidateFinder finder;
  private final StallDetector stalls = new StallDetector();
  private final PendingTracks pending = new PendingTracks();
  private final List<Decision> decided = new ArrayList<>();
  private List<Taken> taken = List.of();
  private Function<Template, List<Template>> twins = template -> List.of();
  private double dueFrame = Double.POSITIVE_INFINITY;

  public Decider(AreaHistory history, MatcherSettings settings, Assessor assessor) {
    this.history = history;
    this.settings = settings;
    this.assessor = assessor;
    finder = new CandidateFinder(history, settings, parameters);
  }

  /** Sets the library whose twins are named together. */
  public void use(Catalog catalog) {
    twins = catalog::twinsOf;
  }

  /** The last airing along one track, unless chance or a shared bed explains it. */
  public Optional<Candidate> assess(Track track, Outlook outlook) {
    return assessAll(track, MARGIN_STEPS, outlook).stream().reduce((earlier, later) -> later);
  }

  /** Every such airing, within {@code margin} steps of the track's hit segments. */
  public List<Candidate> assessAll(Track track, int margin, Outlook outlook) {
    TrackCells cells =
        new TrackCells(track, history, track.firstStep() - margin, track.lastStep() + margin);
    if (!mayBeEnough(cells, outlook)) {
      return List.of();
    }
    return finder.of(List.of(cells), taken).stream()
        .flatMap(candidate -> judged(candidate, outlook).stream())
        .toList();
  }

  /** How far above chance a track's hit steps are, whatever the cause. */
  public double sigmas(Track track) {
    return Significance.sigmas(List.of(new TrackCells(track, history).hitPart()));
  }

  /** Whether a candidate that is on air now will be long enough to report if it goes on. */
  public boolean mayBeReported(Candidate candidate) {
    int toCome =
        candidate.toFrame() > history.newest() - Steps.FRAMES_PER_STEP
            ? candidate.template().steps() - candidate.toStep()
            : 0;
    return !isReplay(candidate)
        && (candidate.isComplete()
            || (candidate.hasHead() && toCome > 0)
            || candidate.heardSteps() + toCome >= Steps.of(settings.minAirtime()));
  }

  /** Takes a closed window's track. One that is not confirmed counts only together with others. */
  public void add(Track track, boolean confirmed) {
    pending.add(track, confirmed);
    if (confirmed) {
      dueFrame = Double.NEGATIVE_INFINITY;
    }
  }

  /** Notes the newest frame, and tells whether there may now be something to decide. */
  public boolean advance(List<RetrievalWindow> open) {
    long newest = history.newest();
    stalls.accept(newest, history.levelDb(newest));
    if (newest % (long) Steps.frames(1.0) == 0) {
      pending.forgetUnconfirmed(newest - KEPT_FRAMES, open);
    }
    return newest >= dueFrame;
  }

  /** Forgets what was decided before audio was lost. Frames run on, so it would seem just past. */
  public void restart() {
    decided.clear();
    taken = List.of();
  }

  public boolean isPending(long window) {
    return pending.holds(window);
  }

  /** The earliest frame of any confirmed track that awaits a verdict; infinite if none. */
  public double undecidedFrom() {
    return pending.firstFrame();
  }

  /** Passes on every airing that can be decided now. */
  public void decide(List<RetrievalWindow> open, Outlook outlook, Consumer<Decision> decisions) {
    List<RetrievalWindow> confirmed = open.stream().filter(RetrievalWindow::isConfirmed).toList();
    if (isClip(outlook)) {
      // These tracks were judged by the stream's threshold; retry with a clip's lower one.
      pending.confirm(track -> track.hasQuorum() && assess(track, outlook).isPresent());
    }
    boolean changed = true;
    while (changed) {
      List<Candidate> candidates = new ArrayList<>();
      for (List<Track> tracks : pending.confirmedByTemplate()) {
        List<Candidate> found =
            finder.withEnds(tracks, taken).stream()
                .flatMap(one -> judged(one, outlook).stream())
                .map(Assessor::amended)
                .toList();
        if (found.isEmpty()) {
          pending.demote(tracks.get(0).template());
        }
        candidates.addAll(found);
      }
      changed = false;
      dueFrame = Double.POSITIVE_INFINITY;
      for (Verdict verdict : CandidateComparator.choose(candidates, twins, parameters)) {
        double due = outlook == Outlook.ENDED ? 0 : dueFrame(verdict, confirmed, outlook);
        if (due <= Math.max(0, history.newest())) {
          settle(verdict, candidates, confirmed).ifPresent(decisions);
          changed = true;
          break;
        }
        dueFrame = Math.min(dueFrame, due);
      }
    }
  }

  private boolean mayBeEnough(TrackCells cells, Outlook outlook) {
    double least = isClip(outlook) ? LEAST_SIGMAS_IN_CLIP : LEAST_SIGMAS;
    return cells.to() > cells.from()
        && (cells.roughSigmas() >= least
            || assessor.peakSigmas(cells.hitPart()).orElse(0) >= least);
  }

  /** Empty if its audio is mostly another airing's, or is not its template's sound at all. */
  private Optional<Candidate> judged(Candidate candidate, Outlook outlook) {
    double ownFrames = candidate.heardFrames();
    for (Taken frames : taken) {
      ownFrames -= candidate.overlap(frames.fromFrame(), frames.toFrame());
    }
    return ownFrames > candidate.heardFrames() / 2
        ? Optional.of(assessor.judged(candidate, isClip(outlook)))
            .filter(judged -> judged.odds().isHeard())
        : Optional.empty();
  }

  private boolean isClip(Outlook outlook) {
    return outlook == Outlook.ENDED && history.newest() <= CLIP_FRAMES;
  }

  private double dueFrame(Verdict verdict, List<RetrievalWindow> open, Outlook outlook) {
    Candidate winner = verdict.winner();
    double patience = settings.patienceFrames(winner.template().kind());
    // An airing must be decided before its start leaves the history, even if it is contested.
    double forgotten = winner.startFrame() + history.capacity() - patience;
    double due = 0;
    if (open.stream().anyMatch(window -> contests(window, winner))) {
      return forgotten;
    } else if (!winner.hasTail() && !isLongEnough(verdict)) {
      // A snippet is given up at once, unless the stream has stalled on it.
      due = stalls.lastFrame() + patience;
    } else if (!winner.hasTail()) {
      double end =
          verdict.alternatives().stream()
              .mapToDouble(Candidate::dueEndFrame)
              .reduce(winner.dueEndFrame(), Math::max);
      due =
          Math.max(
              end + (outlook == Outlook.FLOWING ? patience : 0), stalls.lastFrame() + patience);
    } else if (outlook == Outlook.FLOWING && hasSilentTail(winner)) {
      due = winner.dueEndFrame() + NEIGHBOUR_FRAMES;
    }
    if (outlook == Outlook.FLOWING
        && !winner.hasHead()
        && winner.template().kind() == TemplateKind.MUSIC) {
      // Music repeats itself, so this may be a repeated section of an airing not yet found.
      due = Math.max(due, winner.fromFrame() + winner.template().steps() * Steps.FRAMES_PER_STEP);
    }
    return Math.min(due, forgotten);
  }

  private boolean contests(RetrievalWindow window, Candidate candidate) {
    if (window.template().kind() == TemplateKind.MUSIC
        && candidate.template().kind() == TemplateKind.SPOT
        && candidate.isComplete()) {
      return false;
    }
    // A window of the same ad may hold what is missing between two passages.
    double overlap =
        window.template().isSameAd(candidate.template())
            ? Math.min(window.heardUntilFrame(), candidate.toFrame())
                - Math.max(window.startFrame(), candidate.fromFrame())
            : candidate.overlap(window.startFrame(), window.heardUntilFrame());
    return CandidateComparator.compete(overlap, candidate.heardFrames(), parameters)
        || (window.template().isSameAd(candidate.template())
            && !candidate.hasTail()
            && OnAirSegmenter.continues(
                candidate.last().track(), candidate.toStep(), window.firstStep(), parameters));
  }

  private static boolean hasSilentTail(Candidate candidate) {
    return candidate.template().steps() - candidate.last().cells().print().endOfSound() > 1;
  }

  /**
   * A short part counts only if enough of it is the template's own. The sonic logo that ends all of
   * an advertiser's spots says nothing about which aired, or whether any known one did.
   */
  private boolean isLongEnough(Verdict verdict) {
    double least = Steps.frames(settings.minAirtime());
    Candidate winner = verdict.winner();
    double heard = winner.heardSteps() * Steps.FRAMES_PER_STEP;
    boolean hasBody =
        winner.longest().steps() * Steps.FRAMES_PER_STEP >= least
            || (heard >= least && 2 * winner.heardSteps() >= winner.template().steps());
    return winner.isComplete() || (hasBody && (verdict.ownFrames() >= least || heard >= 2 * least));
  }

  /** Whether a stream is only repeating the end of an airing that has just been decided. */
  private boolean isReplay(Candidate candidate) {
    double patience = settings.patienceFrames(candidate.template().kind());
    return decided.stream()
        .map(Decision::winner)
        .anyMatch(
            earlier ->
                earlier.template().isSameAd(candidate.template())
                    && earlier.hasTail()
                    && Math.abs(candidate.fromFrame() - earlier.toFrame()) < patience
                    && OnAirSegmenter.continues(
                        earlier.last().track(),
                        earlier.toStep(),
                        candidate.first().from(),
                        parameters));
  }

  /**
   * Whether a part that has been reported is a piece of the same airing. An ad that is not in the
   * library may hold scenes of several that are, far apart.
   */
  private boolean isAnotherPiece(Verdict verdict) {
    return decided.stream()
        .map(Decision::verdict)
        .anyMatch(
            known ->
                known.isCarriedOnBy(verdict, parameters)
                    || verdict.isCarriedOnBy(known, parameters));
  }

  private Optional<Decision> settle(
      Verdict verdict, List<Candidate> candidates, List<RetrievalWindow> open) {
    Candidate winner = verdict.winner();
    pending.remove(winner);
    if (!isLongEnough(verdict)
        || isReplay(winner)
        || isAnotherPiece(verdict)
        || !winner.odds().isAiring()) {
      // Its rivals would otherwise win the same audio, with nothing left to compete with them.
      verdict.contenders().stream()
          .filter(rival -> !rival.isComplete())
          .filter(
              rival ->
                  rival.heardFrames() - rival.overlap(winner) < Steps.frames(settings.minAirtime()))
          .forEach(pending::remove);
      return Optional.empty();
    }
    double middle = (winner.fromFrame() + winner.toFrame()) / 2;
    double earliest =
        decided.stream()
            .mapToDouble(Decision::endFrame)
            .filter(frame -> frame < middle)
            .reduce(Double.NEGATIVE_INFINITY, Math::max);
    List<Double> starts = new ArrayList<>();
    candidates.stream()
        .filter(one -> one.fromFrame() > middle && one.overlap(winner) < one.heardFrames() / 2)
        .forEach(one -> starts.add(one.startFrame()));
    open.stream()
        .map(RetrievalWindow::startFrame)
        .filter(frame -> frame > middle)
        .forEach(starts::add);
    double latest = starts.stream().reduce(Double.POSITIVE_INFINITY, Math::min);
    Decision decision = new Decision(verdict, earliest, latest);
    decided.removeIf(old -> old.endFrame() < history.oldest());
    decided.add(decision);
    taken =
        decided.stream()
            .flatMap(one -> one.winner().passages().stream())
            .map(passage -> new Taken(passage.fromFrame(), passage.toFrame()))
            .toList();
    return Optional.of(decision);
  }
}
