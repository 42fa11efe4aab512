package io.spotwatch.monitor;

import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.event.Detection;
import io.spotwatch.event.Signal;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.evidence.EvidenceRecorder;
import io.spotwatch.evidence.TriggerRecording;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Matcher;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import io.spotwatch.source.Feed;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.MDC;

/** Responds to one feed's matcher: signals the trigger, records the audio, stores the detection. */
final class DetectionEmitter implements Matcher.Listener {
  private static final Logger LOG = LoggerFactory.getLogger(DetectionEmitter.class);

  private record Open(Signal started, boolean announced, @Nullable TriggerRecording recording) {}

  private final Channel channel;
  private final Feed feed;
  private final Services services;
  private final EventFactory events;
  private final IdentityHashMap<Trigger, Open> open = new IdentityHashMap<>();
  private final Set<Airing> unstored = ConcurrentHashMap.newKeySet();
  private final AtomicLong storedUntil;

  DetectionEmitter(Channel channel, Feed feed, Services services) {
    this.channel = channel;
    this.feed = feed;
    this.services = services;
    events = new EventFactory(channel.channel(), feed.timeline(), feed.origin());
    storedUntil = new AtomicLong(feed.origin().reportedUntil());
  }

  @Override
  public boolean wants(Template template, long sample) {
    return template.flight().includes(channel.channel(), feed.timeline().timeAt(sample));
  }

  @Override
  public void triggered(Trigger trigger) {
    Signal started = events.started(trigger);
    boolean announced = !wasReported(trigger.startSample(), trigger.sample());
    if (announced) {
      channel.meters().triggered(Samples.toSeconds(trigger.sample() - trigger.startSample()));
      services.clerk().signal(started);
      channel.setAiring(started);
    }
    // A sibling that joins later may have begun earlier, so all that the ring keeps is recorded.
    EvidenceRecorder recorder = services.recorder();
    long from = trigger.sample() - Samples.of(services.settings().history());
    open.put(
        trigger,
        new Open(
            started,
            announced,
            recorder == null ? null : recorder.begin(channel.channel(), feed, from)));
  }

  @Override
  public void aired(Airing airing) {
    if (wasReported(airing.startSample(), airing.endSample())) {
      return;
    }
    Open trigger = Objects.requireNonNull(open.get(airing.trigger()));
    Detection detection = events.detection(airing, trigger.started);
    unstored.add(airing);
    Consumer<ClipEncoder.@Nullable Clip> store =
        clip ->
            services.clerk().detection(detection, clip, isNew -> stored(airing, detection, isNew));
    EvidenceRecorder recorder = services.recorder();
    if (trigger.recording == null || recorder == null) {
      store.accept(null);
    } else {
      long padding = recorder.paddingSamples();
      trigger.recording.order(
          new TriggerRecording.Order(
              airing.startSample() - padding, airing.endSample() + padding, store));
    }
  }

  @Override
  public void ended(Trigger trigger, boolean cancelled) {
    Open ended = Objects.requireNonNull(open.remove(trigger));
    if (ended.recording != null) {
      ended.recording.end();
    }
    if (ended.announced && cancelled) {
      channel.meters().cancelled();
      services
          .clerk()
          .signal(ended.started.cancelledAt(feed.timeline().timeAt(feed.ring().position())));
    }
    channel.clearAiring(ended.started);
  }

  /** Lets go of the open triggers without a word: their audio will be heard again. */
  void abandon() {
    List.copyOf(open.keySet()).forEach(trigger -> ended(trigger, false));
  }

  /** Whether a recording may be waiting for the audio that has just been matched. */
  boolean isRecording() {
    return !open.isEmpty() || !unstored.isEmpty();
  }

  /**
   * Combines the matcher's progress with that of the detections still on their way to the store.
   */
  Feed.Progress progress(long undecidedFrom, boolean concluded) {
    long settled = undecidedFrom;
    boolean allStored = true;
    for (Airing airing : unstored) {
      settled = Math.min(settled, airing.startSample());
      allStored = false;
    }
    long reportedUntil =
        Math.max(feed.origin().reportedUntil(), Math.min(settled, storedUntil.get()));
    return new Feed.Progress(settled, reportedUntil, concluded && allStored);
  }

  private boolean wasReported(long from, long to) {
    return (from + to) / 2 < feed.origin().reportedUntil();
  }

  private void stored(Airing airing, Detection detection, boolean isNew) {
    storedUntil.accumulateAndGet(airing.endSample(), Math::max);
    unstored.remove(airing);
    if (isNew) {
      channel.meters().detected();
      try (MDC.MDCCloseable unused = MDC.putCloseable(Threads.CHANNEL, channel.channel())) {
        LOG.info(
            "{} aired for {} s{}",
            detection.templateId(),
            detection.airtimeSeconds(),
            detection.complete() ? "" : ", incomplete");
      }
    }
  }
}
