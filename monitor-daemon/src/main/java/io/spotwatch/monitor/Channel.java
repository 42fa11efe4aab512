package io.spotwatch.monitor;

import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.event.TimedBy;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.file.FileSource;
import io.spotwatch.match.Profile;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BiFunction;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.event.Level;

/** One monitored channel. It outlives its feeds, and keeps their health and metrics. */
final class Channel implements AudioInput {
  private static final Logger LOG = LoggerFactory.getLogger(Channel.class);
  private static final double LAGGING_SECONDS = 5;
  private static final double FIRST_SOUND_SECONDS = 15;

  /** A burst fills the ring for a moment; only a backlog that lasts is lag. */
  private static final int LAGGING_CHECKS = 3;

  private final String id;
  private final Profile profile;
  private final @Nullable LoudnessStandard loudness;
  private final BiFunction<Channel, Feed.Origin, Pipeline> opener;
  private final Clock clock;
  private final Throttle overloadComplaints;
  private final DoubleAdder matchedSeconds = new DoubleAdder();
  private final ChannelMeters meters;
  private final List<Pipeline> pipelines = new CopyOnWriteArrayList<>();
  private final AtomicReference<@Nullable Signal> airing = new AtomicReference<>();
  private volatile @Nullable Pipeline current;
  private volatile @Nullable String downReason;
  private volatile long downAtPosition;
  private volatile boolean hasHeard;
  private volatile boolean released;
  private volatile double levelDbfs = Samples.FLOOR_DBFS;
  private volatile double behindSeconds;
  private volatile @Nullable Signal state;
  private volatile @Nullable TimedBy timedBy;
  private int laggingChecks;

  Channel(
      String id,
      Profile profile,
      @Nullable LoudnessStandard loudness,
      BiFunction<Channel, Feed.Origin, Pipeline> opener,
      MeterRegistry registry,
      Clock clock) {
    this.id = id;
    this.profile = profile;
    this.loudness = loudness;
    this.opener = opener;
    this.clock = clock;
    overloadComplaints = new Throttle(clock, Duration.ofMinutes(1));
    meters = new ChannelMeters(registry, id, this::status);
  }

  @Override
  public String channel() {
    return id;
  }

  @Override
  public Feed open(Feed.Origin origin) {
    Pipeline pipeline = opener.apply(this, origin);
    pipelines.removeIf(Pipeline::isFinished);
    pipelines.add(pipeline);
    downAtPosition = origin.firstPosition();
    current = pipeline;

    return pipeline.feed();
  }

  @Override
  public void down(String reason) {
    Pipeline pipeline = current;
    downAtPosition = pipeline == null ? 0 : pipeline.feed().ring().position();
    downReason = reason;
  }

  @Override
  public void count(Fault fault) {
    meters.fault(fault);
  }

  @Override
  public void dated(boolean byPlaylist) {
    timedBy = byPlaylist ? TimedBy.PLAYLIST : TimedBy.ARRIVAL;
  }

  @Override
  public void behind(double seconds) {
    behindSeconds = seconds;
  }

  @Override
  public void release() {
    released = true;
  }

  boolean isReleased() {
    return released;
  }

  Profile profile() {
    return profile;
  }

  @Nullable LoudnessStandard loudness() {
    return loudness;
  }

  ChannelMeters meters() {
    return meters;
  }

  void matched(double seconds, double dbfs) {
    meters.matched(seconds);
    matchedSeconds.add(seconds);
    levelDbfs = dbfs;
    hasHeard = true;
  }

  double matchedSeconds() {
    return matchedSeconds.sum();
  }

  /** Counts audio that was overwritten, and returns whether it is time to log that again. */
  boolean lostToOverload(double seconds) {
    meters.lostToOverload(seconds);
    return overloadComplaints.tryAcquire();
  }

  void setAiring(Signal started) {
    airing.set(started);
  }

  void clearAiring(Signal started) {
    airing.compareAndSet(started, null);
  }

  boolean isMatching() {
    return pipelines.stream().anyMatch(pipeline -> !pipeline.isFinished());
  }

  void cutShort() {
    pipelines.forEach(Pipeline::cutShort);
  }

  ChannelStatus status() {
    Signal known = state;
    Pipeline pipeline = current;
    double lagSeconds = behindSeconds + (pipeline == null ? 0 : pipeline.lagSeconds());
    return known == null
        ? new ChannelStatus(id, null, null, null, null, levelDbfs, lagSeconds, null)
        : new ChannelStatus(
            id,
            known.state(),
            known.reason(),
            known.time(),
            timedBy,
            known.state() == ChannelState.DOWN ? Samples.FLOOR_DBFS : levelDbfs,
            lagSeconds,
            airing.get());
  }

  /** Returns the signal of a change of state, if there is one. Called every second. */
  Optional<Signal> checkHealth() {
    Pipeline pipeline = current;
    String reason =
        pipeline != null && pipeline.feed().ring().position() > downAtPosition ? null : downReason;
    laggingChecks = !isFile() && status().lagSeconds() > LAGGING_SECONDS ? laggingChecks + 1 : 0;
    if (reason != null) {
      return change(ChannelState.DOWN, reason);
    }
    if (laggingChecks >= LAGGING_CHECKS) {
      return change(ChannelState.LAGGING, null);
    }
    Signal known = state;
    boolean mayBeInDeadAir = known == null || known.state() == ChannelState.SILENT;
    if (pipeline == null || !hasHeard) {
      return Optional.empty();
    } else if (!mayBeInDeadAir || !pipeline.hasOnlyQuiet()) {
      return change(pipeline.isSilent() ? ChannelState.SILENT : ChannelState.LIVE, null);
    }
    // A channel is not live before its first sound, or a restart would end an incident of dead air.
    return pipeline.isSilent() || pipeline.quietSeconds() >= FIRST_SOUND_SECONDS
        ? change(ChannelState.SILENT, null)
        : Optional.empty();
  }

  private boolean isFile() {
    Pipeline pipeline = current;
    return pipeline != null && pipeline.feed().origin().kind() == Feed.Kind.FILE;
  }

  private Optional<Signal> change(ChannelState next, @Nullable String reason) {
    Signal known = state;
    if (known != null && known.state() == next) {
      state = Signal.channelState(id, Objects.requireNonNull(known.time()), next, reason, timedBy);
      return Optional.empty();
    }
    Signal signal = Signal.channelState(id, clock.now(), next, reason, timedBy);
    state = signal;

    try (MDC.MDCCloseable unused = MDC.putCloseable(Threads.CHANNEL, id)) {
      // A pause in a recording, or its end, is no trouble.
      boolean isRoutine =
          next == ChannelState.LIVE
              || (isFile() && (reason == null || reason.equals(FileSource.ENDED)));
      LOG.atLevel(isRoutine ? Level.INFO : Level.WARN)
          .log("The channel is {}{}", next, reason == null ? "" : ": " + reason);
    }
    return Optional.of(signal);
  }
}
