package io.spotwatch.faults;

import static org.assertj.core.api.Assertions.assertThat;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.app.daemon.Monitoring;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.concurrent.Supervisor;
import io.spotwatch.base.concurrent.WorkerRunner;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.kafka.audio.TopicInput;
import io.spotwatch.kafka.audio.TopicKeys;
import io.spotwatch.kafka.audio.TopicSource;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.Outbox;
import io.spotwatch.ledger.OutboxRelay;
import io.spotwatch.ledger.StorageAlarm;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.match.Airing;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Trigger;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.monitor.DetectionWriter;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.monitor.UnsearchedAudioException;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;

/** One life of a daemon: the real workers and a real store, stepped by the caller's thread. */
final class SimulatedHost {
  /** Ends the process in the middle of a step. */
  static final class Death extends Error {
    private static final long serialVersionUID = 1L;
  }

  private static final List<String> WORKERS =
      List.of(
          "source",
          "matcher-0",
          "evidence-recorder",
          "evidence-encoder-0",
          "detection-writer",
          "outbox-relay");
  private static final MonitorSettings SETTINGS =
      new MonitorSettings(1, Duration.ofSeconds(15), Duration.ofSeconds(15));

  final Store store;

  private final Schedule schedule;
  private final Random random;
  private final Clock clock;
  private final List<WorkerRunner> runners = new ArrayList<>();
  private final Map<WorkerRunner, Deadline> resting = new HashMap<>();
  private final Map<String, Feed> topicFeeds = new HashMap<>();
  private final List<Detection> stored = new ArrayList<>();
  private final Supervisor supervisor;
  private final Monitoring monitoring;
  private final OutboxRelay relay;
  private final WorkerRunner topicSource;
  private final AudioInput liveInput;
  private Feed live;

  SimulatedHost(
      Path disk,
      TemplateFolder ads,
      SimulatedBroker broker,
      Schedule schedule,
      Random random,
      Clock clock) {
    this.schedule = schedule;
    this.random = random;
    this.clock = clock;
    MeterRegistry meters = new SimpleMeterRegistry();
    StorageAlarm alarm = new StorageAlarm(meters, clock);
    store = Store.open(StoreSettings.in(disk), EnumSet.allOf(Outbox.Kind.class), alarm, clock);
    Programme.CHANNELS.forEach(channel -> stored.addAll(Stores.counted(store.airings(), channel)));
    store
        .events()
        .subscribe(
            event ->
                Stream.of(event)
                    .filter(Detection.class::isInstance)
                    .map(Detection.class::cast)
                    .forEach(stored::add));
    supervisor = new Supervisor(clock, meters, runners::add);
    supervisor.onFailure(SimulatedHost::requireInjected);
    ClipEncoder encoder =
        new ClipEncoder(
            new EvidenceSettings(Duration.ofSeconds(1), EvidenceSettings.Format.WAV, true, false),
            Tools.FFMPEG,
            store.folder().spool());
    monitoring =
        new Monitoring(
            SETTINGS,
            new LiveLibrary(ads).load(),
            (catalog, profile, first, listener) ->
                new Matcher(catalog, profile, first, faulty(listener)),
            new Monitoring.Clips(encoder, this::hasRoomForEvidence),
            null,
            new DetectionWriter(faultySink(), alarm, meters, clock),
            supervisor,
            meters,
            clock);
    relay = new OutboxRelay(store.outbox(), broker, meters, clock);
    supervisor.start("outbox-relay", relay);
    Monitor monitor = monitoring.monitor();
    monitor.onFeedOpened(topicFeeds::put);
    TopicKeys keys =
        new TopicKeys(
            Map.of(TopicInput.EVERY_KEY, new TopicInput(Samples.FORMAT, InputSelector.MIX)),
            id -> monitor.add(id, Profile.LINE, null),
            meters);
    topicSource =
        supervisor.start(
            "source",
            new TopicSource(
                KafkaSettings.at("simulated:1"),
                "pcm",
                () -> broker.newMember(this::ringsHaveRoom),
                keys,
                store.outbox()::backlog,
                clock));
    liveInput = monitor.add(Programme.LIVE_CHANNEL, Profile.LINE, null);
  }

  /** Like a sound card, it overwrites what has not been read. */
  void hearLive(int fromSample, int count) {
    if (live == null) {
      live =
          liveInput.open(
              new Feed.Origin(Feed.Kind.LIVE, 0, Long.MIN_VALUE, "", "from " + fromSample));
      live.timeline().mark(0, Timeline.micros(Bus.START) + Samples.toMicros(fromSample));
      topicFeeds.remove(Programme.LIVE_CHANNEL);
    }
    if (live.flow() == Feed.Flow.FLOWING) {
      live.ring().write(Programme.audio(Programme.LIVE_CHANNEL, fromSample, count), count);
      live.wakeReader();
    }
  }

  void endLive() {
    if (live != null) {
      live.setFlow(Feed.Flow.ENDED);
    }
  }

  /**
   * Gives each worker that is due one step, in a random order. Returns false if the process died.
   */
  boolean stepAll() {
    Collections.shuffle(runners, random);
    for (WorkerRunner runner : List.copyOf(runners)) {
      boolean stalled =
          schedule.isOn(
              Schedule.Kind.WORKER_STALLS, fault -> fault.among(WORKERS).equals(runner.name()));
      if (!stalled
          && !runner.isStopped()
          && (runner.wakeup().poll()
              || !resting.containsKey(runner)
              || resting.get(runner).hasPassed())) {
        resting.put(runner, clock.deadlineIn(runner.runOnce()));
      }
      String death = supervisor.fatalFailure().getNow(null);
      if (death != null && death.contains(" died: ")) {
        assertThat(death).as("a death that was not scheduled").endsWith(Death.class.getName());
        return false;
      }
    }
    return true;
  }

  /** Stops in the daemon's order. The clock's sleeps must step the workers. */
  void terminate() throws InterruptedException {
    Deadline began = clock.deadlineIn(Duration.ZERO);
    monitoring.hurry();
    endLive();
    topicSource.stop(began.plus(Duration.ofSeconds(3)));
    monitoring.stop(began);
    relay.flush(began.plus(Duration.ofMillis(8500)));
  }

  boolean isWell() {
    return supervisor.troubles().isEmpty() && store.outbox().backlog().newestSeq() == 0;
  }

  private static void requireInjected(Exception failure) {
    Throwable cause = failure instanceof UnsearchedAudioException ? failure.getCause() : failure;
    if (!(cause instanceof IOException) && !"injected".equals(cause.getMessage())) {
      throw new AssertionError("a failure that was not scheduled", failure);
    }
  }

  private boolean ringsHaveRoom() {
    return topicFeeds.values().stream()
        .allMatch(
            feed -> feed.flow() == Feed.Flow.ABANDONED || feed.ring().room() > 2 * Samples.RATE);
  }

  private boolean hasRoomForEvidence() {
    if (schedule.isOn(Schedule.Kind.RECORDER_THROWS)) {
      throw new IllegalStateException("injected");
    }
    return !schedule.isOn(Schedule.Kind.NO_ROOM_FOR_EVIDENCE);
  }

  private MatchListener faulty(MatchListener real) {
    return new MatchListener() {
      @Override
      public void triggered(Trigger trigger) {
        real.triggered(trigger);
        maybeThrow();
      }

      @Override
      public void aired(Airing airing) {
        maybeThrow();
        real.aired(airing);
      }

      @Override
      public void ended(Trigger trigger, boolean cancelled) {
        real.ended(trigger, cancelled);
      }

      private void maybeThrow() {
        if (schedule.strike(Schedule.Kind.MATCHER_THROWS).isPresent()) {
          throw new IllegalStateException("injected");
        }
      }
    };
  }

  private EventSink faultySink() {
    return new EventSink() {
      @Override
      public boolean detection(Detection detection, Path clip) throws IOException {
        requireRoom();
        if (schedule.isOn(
            Schedule.Kind.STORE_THROWS_FOR_ONE_CHANNEL,
            fault -> fault.among(Programme.CHANNELS).equals(detection.channel()))) {
          throw new IllegalStateException("injected");
        }
        boolean isNew = store.detection(detection, clip);
        if (schedule.strike(Schedule.Kind.STORE_THROWS_AFTER_WRITING).isPresent()) {
          throw new IllegalStateException("injected");
        }
        if (schedule.strike(Schedule.Kind.DIES_WHILE_STORING).isPresent()) {
          throw new Death();
        }
        return isNew;
      }

      @Override
      public void signal(Signal signal) throws IOException {
        requireRoom();
        store.signal(signal);
      }

      @Override
      public void heard(List<CoverageInterval> times) throws IOException {
        requireRoom();
        store.heard(times);
        Audit.requireNoneHiddenIn(
            channel -> Stores.heard(store.coverage(), channel), stored, "in the store");
      }

      @Override
      public void library(Map<String, TemplatePeriod.Details> templates, Instant loadedAt)
          throws IOException {
        requireRoom();
        store.library(templates, loadedAt);
      }

      private void requireRoom() throws IOException {
        if (schedule.isOn(Schedule.Kind.DISK_FULL)) {
          throw new IOException("the disk is full");
        }
      }
    };
  }
}
