package io.spotwatch.monitor;

import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.event.ChannelState;
import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.Signal;
import io.spotwatch.match.Profile;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.Feed;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;
import org.slf4j.event.Level;

/** One monitored channel. It outlives its feeds, and keeps their health and metrics. */
final class Channel implements AudioInput {
  private static final Logger LOG = LoggerFactory.getLogger(Channel.class);
  private static final double LAGGING_SECONDS = 5;

  /** A burst fills the ring for a moment; only a backlog that lasts is lag. */
  private static final int LAGGING_CHECKS = 3;

  private final String id;
  private final Profile profile;
  private final Services services;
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
  private int laggingChecks;

  Channel(String id, Profile profile, Services services) {
    this.id = id;
    this.profile = profile;
    this.services = services;
    meters = new ChannelMeters(services.meters(), id, this::status);
  }

  @Override
  public String channel() {
    return id;
  }

  @Override
  public Feed open(Feed.Origin origin) {
    Pipeline pipeline = new Pipeline(this, origin, services);
    pipelines.add(pipeline);
    downAtPosition = origin.firstPosition();
    current = pipeline;
    services.feedListeners().forEach(listener -> listener.accept(id, pipeline.feed()));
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

  ChannelMeters meters() {
    return meters;
  }

  void heard(double seconds, double dbfs) {
    meters.matched(seconds);
    services.matchedSeconds().add(seconds);
    levelDbfs = dbfs;
    hasHeard = true;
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

  /** Whether nothing of it is left to match or to record as heard. */
  boolean isSpent() {
    return pipelines.isEmpty();
  }

  ChannelStatus status() {
    Signal known = state;
    Pipeline pipeline = current;
    double lagSeconds = behindSeconds + (pipeline == null ? 0 : pipeline.lagSeconds());
    return known == null
        ? new ChannelStatus(id, null, null, null, levelDbfs, lagSeconds, null)
        : new ChannelStatus(
            id,
            known.state(),
            known.reason(),
            known.time(),
            known.state() == ChannelState.DOWN ? Samples.FLOOR_DBFS : levelDbfs,
            lagSeconds,
            airing.get());
  }

  /** Adds the times heard since the last call, and lets go of the feeds that are done with. */
  void drainCoverage(List<CoverageInterval> heard) {
    for (Pipeline pipeline : List.copyOf(pipelines)) {
      boolean done =
          pipeline.isFinished()
              && (pipeline.feed().flow() == Feed.Flow.ABANDONED || pipeline.progress().atRest());
      heard.addAll(pipeline.drainCoverage());
      if (done) {
        pipelines.remove(pipeline);
      }
    }
  }

  /** Signals a change of state. Called every second by the housekeeping thread. */
  void checkHealth() {
    Pipeline pipeline = current;
    String reason =
        pipeline != null && pipeline.feed().ring().position() > downAtPosition ? null : downReason;
    laggingChecks = !isFile() && status().lagSeconds() > LAGGING_SECONDS ? laggingChecks + 1 : 0;
    if (reason != null) {
      change(ChannelState.DOWN, reason);
    } else if (laggingChecks >= LAGGING_CHECKS) {
      change(ChannelState.LAGGING, null);
    } else if (pipeline != null && hasHeard) {
      change(pipeline.isSilent() ? ChannelState.SILENT : ChannelState.LIVE, null);
    }
  }

  private boolean isFile() {
    Pipeline pipeline = current;
    return pipeline != null && pipeline.feed().origin().kind() == Feed.Kind.FILE;
  }

  private void change(ChannelState next, @Nullable String reason) {
    Signal known = state;
    if (known != null && known.state() == next) {
      state = Signal.channelState(id, Objects.requireNonNull(known.time()), next, reason);
      return;
    }
    Signal signal = Signal.channelState(id, Instant.now(), next, reason);
    state = signal;
    services.clerk().signal(signal);
    try (MDC.MDCCloseable unused = MDC.putCloseable(Threads.CHANNEL, id)) {
      // A pause in a recording, or its end, is no trouble.
      LOG.atLevel(next == ChannelState.LIVE || isFile() ? Level.INFO : Level.WARN)
          .log("The channel is {}{}", next, reason == null ? "" : ": " + reason);
    }
  }
}
