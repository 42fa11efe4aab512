package io.spotwatch.monitor;

import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.event.TimedBy;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.CoverageLog;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** How every channel that a data folder knows of is doing, here or on another host. */
public record ChannelBoard(
    Monitor monitor,
    CoverageLog coverage,
    BooleanSupplier isInFleet,
    Predicate<String> isPaused,
    Clock clock) {
  /** Another host says every few seconds what it has heard; after this, its channel is not live. */
  private static final Duration STALE = Duration.ofMinutes(20);

  /**
   * A channel of this host, or with {@code local} false, the last that is known of some other.
   *
   * @param idle "paused" or "removed", if nobody listens to it
   */
  public record Entry(
      String id,
      boolean local,
      @Nullable ChannelState state,
      @Nullable String reason,
      @Nullable Instant since,
      @Nullable TimedBy timedBy,
      @Nullable Double levelDbfs,
      @Nullable Double lagSeconds,
      @Nullable Signal airing,
      @Nullable String idle) {
    /** Without the reason, which may name an address or a file, and what is airing. */
    public Entry stateAlone() {
      return new Entry(id, local, state, null, since, timedBy, levelDbfs, lagSeconds, null, idle);
    }

    private static Entry remote(
        String id, @Nullable ChannelState state, @Nullable String reason, @Nullable Instant since) {
      return new Entry(id, false, state, reason, since, null, null, null, null, null);
    }

    private static Entry idle(String id, String why, @Nullable Instant since) {
      return new Entry(id, false, null, why, since, null, null, null, null, why);
    }

    private Entry since(CoverageLog.State stored) {
      return state != stored.signal().state() || since == null || since.isBefore(stored.since())
          ? this
          : new Entry(
              id,
              local,
              state,
              reason,
              stored.since(),
              timedBy,
              levelDbfs,
              lagSeconds,
              airing,
              idle);
    }
  }

  /** It does not touch the store. */
  public List<Entry> local() {
    return monitor.channels().stream()
        .map(
            own ->
                new Entry(
                    own.id(),
                    true,
                    own.state(),
                    own.reason(),
                    own.since(),
                    own.timedBy(),
                    Json.round(own.levelDbfs()),
                    Json.round(own.lagSeconds()),
                    own.airing(),
                    null))
        .toList();
  }

  /** In order of id. */
  public List<Entry> all() {
    Map<String, Entry> all = new TreeMap<>();
    local().forEach(own -> all.put(own.id, own));
    coverage
        .channelStates()
        .forEach(
            last ->
                all.compute(
                    last.signal().channel(),
                    (id, own) -> (own == null ? elsewhere(last.signal()) : own).since(last)));
    coverage
        .channels()
        .forEach(
            id ->
                all.putIfAbsent(
                    id,
                    isPaused.test(id)
                        ? Entry.idle(id, "paused", null)
                        : Entry.remote(id, null, "known from recordings", null)));
    return List.copyOf(all.values());
  }

  private Entry elsewhere(Signal last) {
    Instant news =
        Collections.max(
            List.of(
                coverage.heardUntil(last.channel()).orElse(Instant.EPOCH),
                Objects.requireNonNullElse(last.time(), Instant.EPOCH)));
    if (isPaused.test(last.channel())) {
      return Entry.idle(last.channel(), "paused", news);
    } else if (!isInFleet.getAsBoolean()) {
      return Entry.idle(last.channel(), "removed", news);
    }
    return last.state() == ChannelState.LIVE && news.plus(STALE).isBefore(clock.now())
        ? Entry.remote(last.channel(), ChannelState.DOWN, "no host has heard it lately", news)
        : Entry.remote(last.channel(), last.state(), last.reason(), last.time());
  }
}
