package io.spotwatch.monitor;

import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.EventSink;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.evidence.EvidenceRecorder;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.match.Profile;
import io.spotwatch.source.AudioInput;
import io.spotwatch.source.Feed;
import io.spotwatch.store.StorageAlarm;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Matches any number of channels against a library and hands what it finds to a sink. */
public final class Monitor {
  private static final int COVERAGE_EVERY_CHECKS = 5;
  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(5);

  /**
   * Where evidence comes from.
   *
   * @param hasRoom whether the disk can spare room for it
   */
  public record EvidenceDesk(ClipEncoder encoder, BooleanSupplier hasRoom) {}

  private final Services services;
  private final List<Channel> channels = new CopyOnWriteArrayList<>();
  private final Set<Profile> profiles = ConcurrentHashMap.newKeySet();
  private final ScheduledExecutorService housekeeping;
  private int checks;

  /** Starts the workers. With no {@code evidence}, detections come without any. */
  public Monitor(
      MonitorSettings settings,
      LiveLibrary library,
      EventSink sink,
      @Nullable EvidenceDesk evidence,
      StorageAlarm alarm,
      MeterRegistry meters) {
    EvidenceRecorder recorder =
        evidence == null
            ? null
            : new EvidenceRecorder(evidence.encoder, evidence.hasRoom, alarm, settings.workers());
    services =
        new Services(
            settings,
            library,
            new Scheduler(settings.workers()),
            recorder,
            new DetectionWriter(sink, alarm),
            meters,
            new DoubleAdder(),
            new CopyOnWriteArrayList<>());
    library.subscribe(loading -> profiles.forEach(loading.catalog()::prepare));
    housekeeping = Threads.every(Duration.ofSeconds(1), "housekeeping", this::keepHouse);
  }

  /** Adds a channel, for a source to feed. It goes when the source releases it. */
  public AudioInput add(String id, Profile profile) {
    if (profiles.add(profile)) {
      services.library().get().catalog().prepare(profile);
    }
    synchronized (this) {
      // The metrics of a channel that was just released must make way for its successor's.
      channels.stream()
          .filter(old -> old.isReleased() && old.channel().equals(id))
          .forEach(old -> old.meters().remove());
      Channel channel = new Channel(id, profile, services);
      channels.add(channel);
      return channel;
    }
  }

  /** Has something written in its turn among the events, and tried again until it succeeds. */
  public void inTurn(Errand errand) {
    services.clerk().add(errand);
  }

  /** How much audio has been matched on all channels together. */
  public double matchedSeconds() {
    return services.matchedSeconds().sum();
  }

  public List<ChannelStatus> channels() {
    return channels.stream().filter(channel -> !channel.isReleased()).map(Channel::status).toList();
  }

  /** Shows a listener each new feed, with its channel's id, before the feed gets any audio. */
  public void onFeedOpened(BiConsumer<String, Feed> listener) {
    services.feedListeners().add(listener);
  }

  /** The profile of a channel; line for one that is no longer monitored. */
  public Profile profileOf(String id) {
    return channels.stream()
        .filter(channel -> channel.channel().equals(id))
        .map(Channel::profile)
        .findFirst()
        .orElse(Profile.LINE);
  }

  /**
   * Waits until every feed has been closed and all that was found in it is stored.
   *
   * @return false if {@code giveUp} said so first
   */
  public boolean drain(BooleanSupplier giveUp) {
    EvidenceRecorder recorder = services.recorder();
    boolean drained =
        waitWhile(() -> channels.stream().anyMatch(Channel::isMatching), giveUp)
            && waitWhile(() -> recorder != null && recorder.isBusy(), giveUp)
            && waitWhile(services.clerk()::isBusy, giveUp);
    recordCoverage();
    return drained && waitWhile(services.clerk()::isBusy, giveUp);
  }

  /** Stops the threads. Close the sources and {@link #drain} first. */
  public void stop() {
    housekeeping.shutdownNow();
    services.scheduler().stop();
    if (services.recorder() != null) {
      services.recorder().stop();
    }
    services.clerk().stop();
  }

  private void keepHouse() {
    channels.stream().filter(channel -> !channel.isReleased()).forEach(Channel::checkHealth);
    if (++checks % COVERAGE_EVERY_CHECKS == 0) {
      recordCoverage();
    }
  }

  private synchronized void recordCoverage() {
    List<CoverageInterval> heard = new ArrayList<>();
    for (Channel channel : List.copyOf(channels)) {
      channel.drainCoverage(heard);
      if (channel.isReleased() && channel.isSpent()) {
        channel.meters().remove();
        channels.remove(channel);
      }
    }
    services.clerk().heard(heard);
  }

  private static boolean waitWhile(BooleanSupplier busy, BooleanSupplier giveUp) {
    while (busy.getAsBoolean()) {
      if (giveUp.getAsBoolean()) {
        return false;
      }
      LockSupport.parkNanos(POLL_NANOS);
    }
    return true;
  }
}
