package io.spotwatch.monitor;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.event.CoverageInterval;
import io.spotwatch.evidence.EvidenceRecorder;
import io.spotwatch.feature.Spectrum;
import io.spotwatch.library.Library;
import io.spotwatch.match.Matcher;
import io.spotwatch.source.Feed;
import java.util.List;
import java.util.concurrent.TimeUnit;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Takes one feed from its ring through the matcher. One worker at a time calls {@link #step}. */
final class Pipeline implements Scheduler.Task, Feed.Reader {
  private static final Logger LOG = LoggerFactory.getLogger(Pipeline.class);
  private static final double SILENT_DBFS = -60;

  /** Starting on a multiple of this gives a replay the same frames as the run that it repeats. */
  private static final int GRID_SAMPLES = 2 * Spectrum.HOP_SAMPLES;

  private final Channel channel;
  private final Services services;
  private final Feed feed;
  private final SampleRing.Pin pin;
  private final Scheduler.Ticket ticket;
  private final DetectionEmitter reporter;
  private final CoverageTracker coverage;
  private final long historySamples;
  private final long silenceSamples;
  private Library library;
  private Matcher matcher;
  private Feed.Flow actedOn = Feed.Flow.FLOWING;
  private long overloadLoggedNanos = System.nanoTime() - TimeUnit.HOURS.toNanos(1);
  private volatile long position;
  private volatile long undecidedFrom;
  private volatile long quietSince;
  private volatile long concludedAt = Long.MIN_VALUE;
  private volatile boolean finished;

  Pipeline(Channel channel, Feed.Origin origin, Services services) {
    this.channel = channel;
    this.services = services;
    historySamples = Samples.of(services.settings().history());
    silenceSamples = Samples.of(services.settings().silenceAfter());
    feed =
        new Feed(
            origin,
            new SampleRing((int) Samples.of(services.settings().buffer()), origin.firstPosition()),
            this);
    pin = feed.ring().pin(origin.firstPosition());
    position = -Math.floorDiv(-origin.firstPosition(), GRID_SAMPLES) * GRID_SAMPLES;
    undecidedFrom = position;
    quietSince = position;
    library = services.library().get();
    reporter = new DetectionEmitter(channel, feed, services);
    coverage =
        new CoverageTracker(channel.channel(), feed.timeline(), position, library.loadedAt());
    matcher = new Matcher(library.catalog(), channel.profile(), position, reporter);
    ticket = services.scheduler().admit(this);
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

  /** The times searched since the last call whose airings, if any, are all stored. */
  List<CoverageInterval> drainCoverage() {
    Feed.Progress progress = progress();
    // A pause may yet turn out to be dead air.
    boolean undecidedQuiet =
        !progress.atRest() && !isSilent() && feed.origin().kind() != Feed.Kind.FILE;
    return coverage.drain(
        Math.min(progress.settled(), undecidedQuiet ? quietSince : Long.MAX_VALUE));
  }

  @Override
  public void wake() {
    ticket.wake();
  }

  @Override
  public void lost(long samples) {
    channel.meters().lostAtSource(Samples.toSeconds(samples));
  }

  @Override
  public Feed.Progress progress() {
    boolean concluded = concludedAt >= feed.ring().position();
    return reporter.progress(undecidedFrom, concluded);
  }

  @Override
  public boolean step(short[] buffer) {
    if (finished) {
      return false;
    }
    MDC.put(Threads.CHANNEL, channel.channel());
    try {
      return advance(buffer);
    } catch (RuntimeException bug) {
      // One channel's trouble must not stop the others, nor this one for good.
      LOG.error("The matcher failed and starts afresh", bug);
      reporter.abandon();
      coverage.exclude(undecidedFrom, position);
      matcher = new Matcher(library.catalog(), channel.profile(), position, reporter);
      return true;
    } finally {
      EvidenceRecorder recorder = services.recorder();
      if (recorder != null
          && reporter.isRecording()
          && (finished || feed.ring().room() < feed.ring().capacity() / 6)) {
        recorder.wake();
      }
    }
  }

  private boolean advance(short[] buffer) {
    // Reading the flow first means that all audio written before it changed is seen below.
    Feed.Flow flow = feed.flow();
    if (flow == Feed.Flow.ABANDONED) {
      reporter.abandon();
      finish();
      return false;
    }
    long available = feed.ring().position() - position;
    if (available > 0) {
      int count = (int) Math.min(available, buffer.length);
      if (feed.ring().read(position, buffer, count)) {
        match(buffer, count);
      } else {
        skipLapped();
      }
      pin.moveTo(position - historySamples);
      actedOn = Feed.Flow.FLOWING;
      return available > count || flow != Feed.Flow.FLOWING;
    }
    if (flow != actedOn) {
      actedOn = flow;
      idle(flow);
    }
    return false;
  }

  private void match(short[] samples, int count) {
    Library latest = services.library().get();
    if (!latest.catalog().equals(library.catalog())) {
      library = latest;
      matcher.use(latest.catalog());
      coverage.useLibrary(position, latest.loadedAt());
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
    channel.heard(Samples.toSeconds(count), level);
  }

  private void skipLapped() {
    // Landing well inside the ring leaves time to work before the writer comes round again.
    long resume = feed.ring().position() - historySamples / 2;
    long lost = resume - position;
    if (System.nanoTime() - overloadLoggedNanos > TimeUnit.MINUTES.toNanos(1)) {
      overloadLoggedNanos = System.nanoTime();
      LOG.error(
          "Matching cannot keep up, and {} s of audio were dropped. Add cores or remove channels.",
          Math.round(Samples.toSeconds(lost)));
    }
    channel.meters().lostToOverload(Samples.toSeconds(lost));
    coverage.exclude(position, resume);
    position = resume;
    quietSince = resume;
    matcher.skip(lost);
  }

  private void idle(Feed.Flow flow) {
    if (flow == Feed.Flow.PAUSED) {
      matcher.concludeEnded();
      undecidedFrom = matcher.undecidedFrom();
    } else if (flow != Feed.Flow.FLOWING) {
      matcher.conclude();
      undecidedFrom = position;
      concludedAt = position;
    }
    if (flow == Feed.Flow.ENDED) {
      finish();
    }
  }

  private void finish() {
    pin.close();
    finished = true;
  }
}
