package io.spotwatch.monitor;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.Airing;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import io.spotwatch.match.library.Library;
import io.spotwatch.monitor.evidence.EvidenceRecorder;
import io.spotwatch.monitor.evidence.EvidenceTask;
import io.spotwatch.monitor.evidence.TriggerRecording;
import io.spotwatch.monitor.inspect.Inspection;
import io.spotwatch.monitor.inspect.Inspector;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Turns what one feed's matcher finds into events, and asks for each airing's evidence. */
final class DetectionEmitter implements MatchListener {
  /** A live detection exists only in memory, so it waits no longer than this for its clip. */
  private static final Duration EVIDENCE_PATIENCE = Duration.ofMinutes(5);

  private record OpenTrigger(
      Signal started,
      boolean announced,
      @Nullable TriggerRecording recording,
      long fromSample,
      Reel.Hold hold,
      @Nullable Library library) {}

  private final Channel channel;
  private final Feed feed;
  private final @Nullable EvidenceRecorder recorder;
  private final @Nullable Inspector inspector;
  private final DetectionWriter writer;
  private final Clock clock;
  private final EventQueue queue;
  private final EventFactory events;
  private final IdentityHashMap<Trigger, OpenTrigger> open = new IdentityHashMap<>();
  private final Set<Trigger> ruledOut = Collections.newSetFromMap(new IdentityHashMap<>(2));
  private final List<Inspection> inspections = new ArrayList<>();
  private long emittedUntil;

  /** With no {@code recorder}, detections come without evidence. */
  DetectionEmitter(
      Channel channel,
      Feed feed,
      @Nullable EvidenceRecorder recorder,
      @Nullable Inspector inspector,
      DetectionWriter writer,
      Clock clock) {
    this.inspector = inspector;
    this.channel = channel;
    this.feed = feed;
    this.recorder = recorder;
    this.writer = writer;
    this.clock = clock;
    queue = writer.openQueue(feed, channel.meters());
    events = new EventFactory(channel.channel(), feed.timeline(), feed.offsets(), feed.origin());
    emittedUntil = feed.origin().reportedUntil();
  }

  @Override
  public boolean isInFlight(Template template, long sample) {
    return template.flight().includes(channel.channel(), feed.timeline().timeAt(sample));
  }

  @Override
  public void triggered(Trigger trigger) {
    Signal started = events.started(trigger);
    boolean announced =
        !trigger.candidates().isEmpty()
            && !wasReported(trigger.startSample(), trigger.sample())
            && isWanted(trigger.sample(), trigger.sample())
            && feed.timeline().doubtedSamples(trigger.sample() - 1, trigger.sample()) == 0;
    if (announced) {
      channel.meters().triggered(Samples.toSeconds(trigger.sample() - trigger.startSample()));
      writer.add(started);
      channel.setAiring(started);
    }
    // The ad may prove to be a longer version that began earlier, so all the ring's past is kept.
    long fromSample = trigger.sample() - feed.historySamples();
    open.put(
        trigger,
        new OpenTrigger(
            started,
            announced,
            recorder == null
                ? null
                : recorder.begin(channel.channel(), feed, fromSample).orElse(null),
            fromSample,
            feed.reel().hold(fromSample),
            inspector == null ? null : inspector.library()));
  }

  @Override
  public void aired(Airing airing) {
    // Another ad may have been reported inside a gap, so an airing is judged by its last part.
    long lastPartSample =
        airing.gaps().isEmpty()
            ? airing.startSample()
            : airing.endSample()
                - Samples.ofSeconds(
                    airing.heard().toSeconds()
                        - airing.gaps().get(airing.gaps().size() - 1).toSeconds());
    if (wasReported(lastPartSample, airing.endSample())
        || !isWanted(airing.startSample(), airing.endSample())) {
      return;
    }
    long originSample =
        airing.nominalStartSample()
            - Samples.ofSeconds(airing.heard().fromSeconds() / airing.speed());
    if (feed.preRolls().rulesOut(originSample, airing.startSample(), airing.endSample())) {
      ruledOut.add(airing.trigger());
      return;
    }
    OpenTrigger trigger = Objects.requireNonNull(open.get(airing.trigger()));
    Detection detection = events.detection(airing, trigger.started);
    if (detection.airedOutOfFlight()) {
      ruledOut.add(airing.trigger());
    }
    EvidenceTask clip =
        recorder == null
            ? null
            : trigger.recording == null
                ? EvidenceTask.shedAtOnce("too many recordings are open")
                : trigger.recording.requestClip(
                    airing.startSample(), airing.endSample(), writer.wakeup()::signal);
    Inspection inspection =
        inspector == null
            ? null
            : inspector.begin(
                new Inspection.Subject(
                    feed,
                    airing,
                    trigger.library != null && trigger.library.has(airing.template())
                        ? trigger.library
                        : inspector.library(),
                    version -> events.detection(version, trigger.started),
                    trigger.fromSample,
                    channel.loudness(),
                    clip),
                writer.wakeup()::signal);
    Optional.ofNullable(inspection).ifPresent(inspections::add);
    queue.add(
        new EventQueue.Pending(
            detection,
            clip,
            inspection,
            recorder != null && isLive()
                ? clock.deadlineIn(recorder.padding().plus(EVIDENCE_PATIENCE))
                : null));
    emittedUntil = Math.max(emittedUntil, airing.endSample());
    writer.wakeup().signal();
  }

  @Override
  public void ended(Trigger trigger, boolean cancelled) {
    OpenTrigger ended = Objects.requireNonNull(open.remove(trigger));
    ended.hold.close();
    if (ended.recording != null) {
      ended.recording.end();
    }
    boolean wasRuledOut = ruledOut.remove(trigger);
    if (ended.announced && (cancelled || wasRuledOut)) {
      channel.meters().cancelled();
      writer.add(ended.started.cancelledAt(feed.timeline().timeAt(feed.ring().position())));
    }
    channel.clearAiring(ended.started);
  }

  /** Whether the later stages can take more. If not, the pipeline leaves its audio in the ring. */
  boolean hasRoom() {
    inspections.removeIf(inspection -> inspection.result() != null);
    boolean isAhead =
        (recorder != null && recorder.isCrowded())
            || (!inspections.isEmpty() && inspections.get(0).isDue());
    return !queue.isFull() && !writer.isFull() && (isLive() || !isAhead);
  }

  /** The end of the latest airing that was emitted, here or by an earlier run. */
  long emittedUntil() {
    return emittedUntil;
  }

  /** Queues, behind the detections so far, how far the feed has been searched. */
  void searched(List<CoverageInterval> heard, Feed.Progress progress) {
    // Seamless files may be a second apart by their names, and that second belongs to both.
    Instant from = feed.wanted().from();
    Instant earliest = from.equals(Instant.MIN) ? from : from.minusSeconds(1);
    queue.add(
        new EventQueue.Mark(
            heard.stream()
                .flatMap(time -> time.within(earliest, feed.wanted().to()).stream())
                .toList(),
            progress));
  }

  /** Wakes the recorder early, because its place in the ring may be holding up a fast source. */
  void wakeRecorder() {
    if (recorder != null) {
      recorder.wakeup().signal();
    }
  }

  /** Lets go of the open triggers. They are cancelled unless their audio will be replayed. */
  void dropTriggers(boolean cancelled) {
    List.copyOf(open.keySet()).forEach(trigger -> ended(trigger, cancelled));
  }

  void close() {
    queue.close();
    writer.wakeup().signal();
    wakeRecorder();
  }

  private boolean isLive() {
    return feed.origin().kind() == Feed.Kind.LIVE;
  }

  private boolean isWanted(long fromSample, long toSample) {
    Instant from = feed.timeline().timeAt(fromSample);
    Instant to = feed.timeline().timeAt(toSample);
    return from == null
        || to == null
        || (to.isAfter(feed.wanted().from()) && from.isBefore(feed.wanted().to()));
  }

  private boolean wasReported(long fromSample, long toSample) {
    return (fromSample + toSample) / 2 < feed.origin().reportedUntil();
  }
}
