package io.spotwatch.monitor;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.Meter;
import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.Tags;
import io.micrometer.core.instrument.Timer;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.ingest.AudioInput;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/** One channel's metrics. */
final class ChannelMeters {
  private final MeterRegistry registry;
  private final Tags tags;
  private final List<Meter> all = new ArrayList<>();
  private final Counter audio;
  private final Counter lostAtSource;
  private final Counter lostToOverload;
  private final Counter lostToFailure;
  private final Counter triggers;
  private final Counter cancelled;
  private final Counter detections;
  private final Timer triggerLag;
  private final Map<AudioInput.Fault, Counter> faults = new EnumMap<>(AudioInput.Fault.class);

  ChannelMeters(MeterRegistry registry, String channel, Supplier<ChannelStatus> status) {
    this.registry = registry;
    tags = Tags.of("channel", channel);
    audio = counter("spotwatch.audio.seconds", "Audio matched", tags);
    String dropped = "Audio that was never matched";
    lostAtSource = counter("spotwatch.audio.dropped.seconds", dropped, tags.and("cause", "source"));
    lostToOverload =
        counter("spotwatch.audio.dropped.seconds", dropped, tags.and("cause", "overload"));
    lostToFailure =
        counter("spotwatch.audio.dropped.seconds", dropped, tags.and("cause", "failure"));
    triggers = counter("spotwatch.triggers", "Triggers fired", tags);
    cancelled = counter("spotwatch.triggers.cancelled", "Triggers that came to nothing", tags);
    detections = counter("spotwatch.detections", "Detections stored", tags);
    for (AudioInput.Fault fault : AudioInput.Fault.values()) {
      faults.put(
          fault,
          counter(
              "spotwatch.source.faults",
              "Faults that the channel carried on through",
              tags.and("fault", fault.name().toLowerCase(Locale.ROOT))));
    }
    triggerLag =
        Timer.builder("spotwatch.trigger.lag")
            .description("From an airing's start to its trigger")
            .tags(tags)
            .register(registry);
    all.add(triggerLag);
    gauge(
        "spotwatch.channel.lag.seconds",
        "Audio received or waiting upstream, and not yet matched",
        tags,
        () -> status.get().lagSeconds());
    gauge(
        "spotwatch.channel.level.dbfs",
        "Level of the latest audio",
        tags,
        () -> status.get().levelDbfs());
    for (ChannelState state : ChannelState.values()) {
      gauge(
          "spotwatch.channel.state",
          "1 for the state that the channel is in",
          tags.and("state", state.toString()),
          () -> status.get().state() == state ? 1 : 0);
    }
  }

  void matched(double seconds) {
    audio.increment(seconds);
  }

  void lostAtSource(double seconds) {
    lostAtSource.increment(seconds);
  }

  void lostToOverload(double seconds) {
    lostToOverload.increment(seconds);
  }

  void lostToFailure(double seconds) {
    lostToFailure.increment(seconds);
  }

  void triggered(double lagSeconds) {
    triggers.increment();
    triggerLag.record(Duration.ofMillis(Math.round(lagSeconds * 1000)));
  }

  void cancelled() {
    cancelled.increment();
  }

  void detected() {
    detections.increment();
  }

  void fault(AudioInput.Fault fault) {
    Objects.requireNonNull(faults.get(fault)).increment();
  }

  /** Safe to repeat: it never touches the meters of a later channel with the same id. */
  void remove() {
    all.forEach(registry::remove);
    all.clear();
  }

  private Counter counter(String name, String description, Tags labels) {
    Counter counter =
        Counter.builder(name).description(description).tags(labels).register(registry);
    all.add(counter);
    return counter;
  }

  private void gauge(String name, String description, Tags labels, Supplier<Number> value) {
    all.add(Gauge.builder(name, value).description(description).tags(labels).register(registry));
  }
}
