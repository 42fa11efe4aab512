package io.spotwatch.match.engine;

import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.FrameGrid;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Steps;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import io.spotwatch.match.decide.Assessor;
import io.spotwatch.match.decide.Candidate;
import io.spotwatch.match.decide.Decider;
import io.spotwatch.match.decide.Decider.Outlook;
import io.spotwatch.match.decide.Decision;
import io.spotwatch.match.decide.Judge;
import io.spotwatch.match.decide.Parameters;
import io.spotwatch.match.feature.BinaryAreas;
import io.spotwatch.match.feature.Frame;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.Spotter;
import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.spotter.peak.FineHistory;
import io.spotwatch.match.spotter.peak.PeakSpotter;
import io.spotwatch.match.track.OpenWindows;
import io.spotwatch.match.track.RetrievalWindow;
import io.spotwatch.match.track.Track;
import io.spotwatch.match.track.TriggerTracker;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Finds airings in one channel's audio, as it arrives and in bounded memory. The results depend on
 * the samples alone, never on how they are split between calls. Used by one thread at a time.
 */
public final class Matcher {
  /** History kept beyond 1.5 times the longest template, to allow for stalls and replays. */
  private static final double SPARE_SECONDS = 30;

  private final MatchListener listener;
  private final Spectrum spectrum = new Spectrum(this::acceptFrame);
  private final AreaHistory history = new AreaHistory();
  private final BinaryAreas extractor = new BinaryAreas(1);
  private final long[] comingAreas = new long[Spotter.MAX_FORESEEN];
  private final byte[] comingLevelsDb = new byte[Spotter.MAX_FORESEEN];

  /** Other spotters take each frame's spectrum, so for them none can be held back. */
  private final int batchFrames;

  private final Spotter[] spotters;
  private final @Nullable FineHistory fine;
  private final FrameGrid grid;
  private final OpenWindows windows;
  private final TriggerTracker triggers;
  private final Decider decider;
  private Consumer<Track> onClosed = track -> {};
  private Predicate<Template> searched = template -> true;
  private Outlook outlook = Outlook.FLOWING;
  private long position;
  private int coming;

  public Matcher(Catalog catalog, Profile profile, long firstSample, MatchListener listener) {
    this(catalog, profile, firstSample, listener, Judge.fitted());
  }

  /** With a judge of its own, as for fitting one. */
  public Matcher(
      Catalog catalog, Profile profile, long firstSample, MatchListener listener, Judge judge) {
    this.listener = listener;
    fine = profile == Profile.AIR ? new FineHistory(history) : null;
    spotters =
        Stream.concat(
                catalog.spotters().stream().map(kind -> Spotters.create(kind, history)),
                Stream.ofNullable(fine).map(PeakSpotter::new))
            .toArray(Spotter[]::new);
    batchFrames = catalog.spotters().equals(Set.of(SpotterKind.AREA)) ? Spotter.MAX_FORESEEN : 1;
    grid = new FrameGrid(firstSample);
    windows = new OpenWindows(catalog.settings(), history, new WindowListener());
    triggers = new TriggerTracker(listener, grid);
    decider = new Decider(history, catalog.settings(), new Assessor(judge, fine));
    position = firstSample;
    use(catalog);
  }

  /** Builds a profile's indexes now, so that no audio thread has to. */
  public static void prepare(Catalog catalog, Profile profile) {
    Matcher unused = new Matcher(catalog, profile, 0, airing -> {});
  }

  /** Every airing in a whole clip, in order of time. */
  public static List<Airing> findAll(Catalog catalog, Profile profile, short[] clip) {
    List<Airing> airings = new ArrayList<>();
    Matcher matcher = new Matcher(catalog, profile, 0, airings::add);
    matcher.accept(clip, clip.length);
    matcher.conclude();
    airings.sort(Comparator.comparingLong(Airing::startSample));
    return airings;
  }

  /**
   * Switches to other templates with the same settings. Airings under way finish on the old ones.
   */
  public void use(Catalog catalog) {
    history.keep((int) Steps.frames(1.5 * catalog.longestSeconds() + SPARE_SECONDS));
    for (Spotter spotter : spotters) {
      spotter.use(catalog);
    }
    decider.use(catalog);
  }

  public void accept(short[] samples, int count) {
    position += count;
    for (int from = 0; from < count; from += Spectrum.BLOCK_SAMPLES) {
      int to = Math.min(count, from + Spectrum.BLOCK_SAMPLES);
      if (fine != null) {
        fine.accept(samples, from, to);
      }
      spectrum.accept(samples, from, to);
      matchComing();
    }
  }

  /** Notes that audio was lost, and concludes what was under way. */
  public void skip(long samples) {
    conclude();
    position += samples;
    grid.skip(samples, position);
    history.restartAt(grid.firstFrame());
    decider.restart();
  }

  /** Concludes every airing under way on the audio so far. More audio may still follow. */
  public void conclude() {
    outlook = Outlook.ENDED;
    windows.closeAll(spotters);
    decide();
  }

  /** Concludes only the airings that more audio could hardly change. */
  public void concludeEnded() {
    outlook = Outlook.PAUSED;
    windows.closeWindingDown();
    decide();
  }

  /** The earliest position at which an undecided airing began. */
  public long undecidedFrom() {
    double frame = Math.min((double) history.newest(), decider.undecidedFrom());
    for (RetrievalWindow window : windows.all()) {
      frame = Math.min(frame, window.startFrame());
    }
    return grid.sampleAt(frame);
  }

  /** Follows only some templates, and passes each closed window's track to {@code onClosed}. */
  void observe(Predicate<Template> searched, Consumer<Track> onClosed) {
    this.searched = searched;
    this.onClosed = onClosed;
  }

  int openWindows() {
    return windows.all().size();
  }

  Decider decider() {
    return decider;
  }

  /** Takes a frame's binary areas in place of audio. The only spotter must be the area spotter. */
  void acceptAreas(long bits, byte levelDb) {
    history.accept(bits, levelDb);
    advance();
  }

  private void acceptFrame(Frame frame) {
    comingAreas[coming] = extractor.next(frame);
    comingLevelsDb[coming++] = extractor.coreLevelDb();
    for (Spotter spotter : spotters) {
      spotter.accept(frame);
    }
    if (coming == batchFrames) {
      matchComing();
    }
  }

  private void matchComing() {
    int count = coming;
    coming = 0;
    if (count > 1) {
      spotters[0].foresee(comingAreas, count, windows.searchStride());
    }
    for (int frame = 0; frame < count; frame++) {
      acceptAreas(comingAreas[frame], comingLevelsDb[frame]);
    }
  }

  private void advance() {
    outlook = Outlook.FLOWING;
    windows.advance(spotters);
    triggers.announce(history.newest());
    if (decider.advance(windows.all())) {
      decide();
    }
  }

  private void decide() {
    triggers.announce(history.newest());
    decider.decide(windows.all(), outlook, this::report);
    triggers.retire(
        number ->
            decider.isPending(number)
                || windows.all().stream().anyMatch(window -> window.number() == number));
  }

  private void report(Decision decision) {
    Candidate winner = decision.winner();
    Trigger trigger =
        triggers.fulfil(winner::uses, winner.template(), winner.startFrame(), history.newest());
    listener.aired(decision.toAiring(trigger, grid));
  }

  /** Confirms the windows that have m of n segments and enough evidence, and triggers for them. */
  private final class WindowListener implements OpenWindows.Listener {
    @Override
    public boolean searches(Template template) {
      return searched.test(template);
    }

    @Override
    public boolean isInFlight(Template template, double frame) {
      return listener.isInFlight(template, grid.sampleAt(frame));
    }

    @Override
    public void hit(RetrievalWindow window) {
      // Assessment is costly, so it is repeated only twice for each doubling of the hits.
      if (!window.isConfirmed()
          && window.hits() % Math.max(1, Integer.highestOneBit(window.hits()) / 2) == 0) {
        confirm(window);
      }
    }

    @Override
    public void closed(RetrievalWindow window) {
      if (window.hits() > 0) {
        if (!window.isConfirmed()) {
          confirm(window);
        }
        Track track = window.track();
        onClosed.accept(track);
        decider.add(track, window.isConfirmed());
      }
    }

    private void confirm(RetrievalWindow window) {
      Candidate heard =
          window.hasQuorum() ? decider.assess(window.track(), outlook).orElse(null) : null;
      if (heard == null) {
        return;
      }
      window.confirm(heard.startFrame());
      if (decider.mayBeReported(heard)) {
        double fromFrame =
            heard.passages().size() == 1 ? heard.startFrame() : heard.last().fromFrame();
        triggers.add(
            new TriggerTracker.Sighting(
                window,
                fromFrame,
                heard.last().toFrame(),
                heard.last().isFromTheTop(Parameters.DEFAULT)));
      }
    }
  }
}
