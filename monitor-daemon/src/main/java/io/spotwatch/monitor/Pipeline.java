package io.spotwatch.monitor;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.event.Json;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.library.Library;
import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/**
 * Takes one feed from its ring through the matcher, in turns that the {@link Scheduler} gives it.
 */
final class Pipeline implements Scheduler.Task {
  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
  private static final double SILENT_DBFS = -60;

  /** Starting on a multiple of this gives a replay the same frames as the run that it repeats. */
  private static final int GRID_SAMPLES = 2 * Spectrum.HOP_SAMPLES;

  private static final long MARK_EVERY_SAMPLES = Samples.ofSeconds(5);

  private final Channel channel;
  private final Feed feed;
  private final Supplier<Library> libraries;
  private final MatcherFactory matchers;
  private final DetectionEmitter emitter;
  private final long silenceSamples;
  private final SampleRing.Pin pin;
  private final Reel.Hold hold;
  private final CoverageTracker coverage;
  private Library library;

  /** Null until there is audio, and again after a failure. */
  private @Nullable Matcher matcher;

  private Feed.Flow actedOn = Feed.Flow.FLOWING;
  private long undecidedFrom;
  private long markedAt;
  private volatile long position;
  private volatile long quietSince;
  private volatile boolean cutShort;
  private volatile boolean finished;

  Pipeline(
      Channel channel,
      Feed feed,
      Supplier<Library> libraries,
      MatcherFactory matchers,
      DetectionEmitter emitter,
      Duration silenceAfter) {
    this.channel = channel;
    this.feed = feed;
    this.libraries = libraries;
    this.matchers = matchers;
    this.emitter = emitter;
    silenceSamples = Samples.of(silenceAfter);
    pin = feed.ring().pin(feed.origin().firstPosition());
    hold = feed.reel().hold(feed.origin().firstPosition());
    position = onGrid(feed.origin().firstPosition());
    undecidedFrom = position;
    markedAt = position;
    quietSince = position;
    library = libraries.get();
    // A replay reports nothing that an earlier run dealt with, so it cannot vouch for that time.
    coverage =
        new CoverageTracker(
            channel.channel(),
            feed.timeline(),
            Math.max(position, feed.origin().reportedUntil()),
            library.loadedAt());
  }

  Feed feed() {
    return feed;
  }

  boolean isFinished() {
    return finished;
  }

  double lagSeconds() {
    return finished ? 0 : Samples.toSeconds(Math.max(0, feed.ring().position() - position));
  }

  boolean isSilent() {
    return position - quietSince >= silenceSamples;
  }

  /** Whether nothing has been heard but dead air, which may have begun long before this feed. */
  boolean hasOnlyQuiet() {
    return quietSince <= onGrid(feed.origin().firstPosition());
  }

  double quietSeconds() {
    return Samples.toSeconds(position - quietSince);
  }

  /**
   * Ends it at the audio matched so far. A live feed is concluded there; a file or topic is left to
   * be replayed.
   */
  void cutShort() {
    cutShort = true;
    feed.wakeReader();
  }

  @Override
  public Scheduler.Turn takeTurn(short[] buffer) {
    if (finished) {
      return Scheduler.Turn.IDLE;
    }
    MDC.put(Threads.CHANNEL, channel.channel());
    long before = position;
    try {
      return advance(buffer);
    } catch (RuntimeException bug) {
      throw restartAfter(bug, before);
    }
  }

  private Scheduler.Turn advance(short[] buffer) {
    // Reading the flow first means that all audio written before it changed is seen below.
    Feed.Flow flow = feed.flow();
    if (flow == Feed.Flow.ABANDONED || (cutShort && feed.origin().kind() != Feed.Kind.LIVE)) {
      emitter.dropTriggers(false);
      mark(false);
      finish();
      return Scheduler.Turn.IDLE;
    }
    long available = feed.ring().position() - position;
    if (cutShort || available <= 0) {
      actOn(cutShort ? Feed.Flow.ENDED : flow);
      return Scheduler.Turn.IDLE;
    }
    if (!emitter.hasRoom()) {
      return Scheduler.Turn.BLOCKED;
    }
    long emittedBefore = emitter.emittedUntil();
    int count = (int) Math.min(available, buffer.length);
    if (feed.ring().read(position, buffer, count)) {
      match(buffer, count);
    } else {
      skipOverwritten();
    }
    pin.moveTo(position - feed.historySamples());
    hold.moveTo(position - feed.historySamples());
    actedOn = Feed.Flow.FLOWING;
    if (position - markedAt >= MARK_EVERY_SAMPLES || emitter.emittedUntil() > emittedBefore) {
      mark(false);
    }
    if (available <= count && feed.ring().room() < feed.ring().capacity() / 6) {
      emitter.wakeRecorder();
    }
    return available > count || flow != Feed.Flow.FLOWING
        ? Scheduler.Turn.MORE
        : Scheduler.Turn.IDLE;
  }

  private void match(short[] samples, int count) {
    Library latest = libraries.get();
    if (matcher == null) {
      matcher = matchers.create(library.catalog(), channel.profile(), position, emitter);
    }
    if (!latest.catalog().equals(library.catalog())) {
      library = latest;
      coverage.useLibrary(position, latest.loadedAt());
      matcher.use(latest.catalog());
    }
    long end = position + count;
    double level = Samples.dbfs(samples, count);
    if (level > SILENT_DBFS) {
      quietSince = end;
    }
    position = end;
    // Dead air on a live feed may be a pulled cable. A recording is taken for what it is.
    if (isSilent() && feed.origin().kind() != Feed.Kind.FILE) {
      coverage.exclude(quietSince, end);
    }
    matcher.accept(samples, count);
    undecidedFrom = matcher.undecidedFrom();
    channel.matched(Samples.toSeconds(count), level);
  }

  private void skipOverwritten() {
    // Landing well inside the ring leaves time to work before the writer comes round again.
    long resume = feed.ring().position() - feed.historySamples() / 2;
    long lost = resume - position;
    if (channel.lostToOverload(Samples.toSeconds(lost))) {
      LOG.error(
          "{} s of audio were dropped, because matching or storing cannot keep up. Unless the store is failing, add cores or remove channels.",
          Math.round(Samples.toSeconds(lost)));
    }
    coverage.exclude(position, resume);
    position = resume;
    quietSince = resume;
    if (matcher != null) {
      matcher.skip(lost);
    }
    undecidedFrom = resume;
  }

  /** Concludes what the flow allows, once all the audio has been matched. */
  private void actOn(Feed.Flow flow) {
    if (flow == actedOn || flow == Feed.Flow.FLOWING) {
      return;
    }
    if (flow == Feed.Flow.PAUSED && matcher != null) {
      matcher.concludeEnded();
      undecidedFrom = matcher.undecidedFrom();
    } else if (flow != Feed.Flow.PAUSED) {
      if (matcher != null) {
        matcher.conclude();
      }
      undecidedFrom = position;
    }
    actedOn = flow;
    mark(flow != Feed.Flow.PAUSED);
    if (flow == Feed.Flow.ENDED) {
      finish();
    }
  }

  /** Emits how far the search has come. {@code concluded} if no airing can still be under way. */
  private void mark(boolean concluded) {
    long heardUntil = concluded ? position : vouchedFor();
    // A pause in the sound may yet turn out to be dead air.
    if (!concluded && !isSilent() && feed.origin().kind() != Feed.Kind.FILE) {
      heardUntil = Math.min(heardUntil, quietSince);
    }
    emitter.searched(
        coverage.drain(heardUntil), new Feed.Progress(undecidedFrom, reportedUntil(), concluded));
    markedAt = position;
  }

  /** No airing that is still to be emitted began before this position. */
  private long vouchedFor() {
    return Math.max(
        undecidedFrom - Feed.NOTICE_SAMPLES, Math.min(undecidedFrom, emitter.emittedUntil()));
  }

  private long reportedUntil() {
    return Math.max(feed.origin().reportedUntil(), Math.min(undecidedFrom, emitter.emittedUntil()));
  }

  /** Records what the failed matcher had not decided as not heard, and moves past it. */
  private UnsearchedAudioException restartAfter(RuntimeException bug, long turnBeganAt) {
    long from = Math.max(vouchedFor(), coverage.drainedUntil());
    // Moving on by a turn at least means that no audio can make it fail for ever.
    long to =
        Math.max(position, Math.min(feed.ring().position(), turnBeganAt + Scheduler.TURN_SAMPLES));
    matcher = null;
    position = onGrid(to);
    undecidedFrom = position;
    pin.moveTo(position - feed.historySamples());
    coverage.exclude(from, position);
    channel.meters().lostToFailure(Samples.toSeconds(Math.max(0, position - from)));
    emitter.dropTriggers(true);
    return new UnsearchedAudioException(
        channel.channel(), describe(from) + " to " + describe(to), bug);
  }

  private String describe(long sample) {
    Instant time = feed.timeline().timeAt(sample);
    return time != null
        ? Json.time(time)
        : String.format(
            Locale.ROOT,
            "%.1f s",
            feed.offsets().microsAt(sample).orElse(Samples.toMicros(sample)) / 1e6);
  }

  private void finish() {
    pin.close();
    hold.close();
    emitter.close();
    finished = true;
  }

  private static long onGrid(long sample) {
    return -Math.floorDiv(-sample, GRID_SAMPLES) * GRID_SAMPLES;
  }
}
