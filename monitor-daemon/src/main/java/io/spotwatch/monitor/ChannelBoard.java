package io.spotwatch.monitor;

import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.event.TimedBy;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.ledger.shared.Hosts;
import io.spotwatch.match.Profile;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** How every channel that a store knows of is doing, here or on another host. */
public record ChannelBoard(
    Monitor monitor,
    CoverageLog coverage,
    Hosts hosts,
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

  /**
   * What a daemon tells the others on its database.
   *
   * @param movable the channels that another would take over
   * @param overTheAir the channels with the profile air
   */
  private record Report(
      List<Entry> channels,
      Set<String> movable,
      Set<String> overTheAir,
      @Nullable String storageAlarm) {}

  /** Another daemon on the same database. */
  public record HostState(
      String name, boolean live, Instant seenAt, int channels, @Nullable String storageAlarm) {}

  /** This daemon's, as JSON. */
  public String report(Predicate<String> isMovable, @Nullable String storageAlarm) {
    List<Entry> own = local();
    return Json.write(
        new Report(
            own,
            own.stream().map(Entry::id).filter(isMovable).collect(Collectors.toSet()),
            own.stream()
                .map(Entry::id)
                .filter(id -> monitor.profileOf(id) == Profile.AIR)
                .collect(Collectors.toSet()),
            storageAlarm));
  }

  public List<HostState> hostStates() {
    return hosts.others().stream()
        .map(
            host -> {
              Report report = reportOf(host);
              return new HostState(
                  host.name(),
                  host.isLive(),
                  host.seenAt(),
                  report.channels.size(),
                  host.isLive() ? report.storageAlarm : null);
            })
        .toList();
  }

  public Profile profileOf(String id) {
    return hosts.others().stream().anyMatch(host -> reportOf(host).overTheAir.contains(id))
        ? Profile.AIR
        : monitor.profileOf(id);
  }

  /**
   * The channels of the daemons on this database, as of their last beat. Of two that hear one, the
   * better off counts.
   */
  public List<Entry> ofSite() {
    Map<String, Entry> all = new TreeMap<>();
    Stream.concat(local().stream(), hosts.others().stream().flatMap(ChannelBoard::channelsOf))
        .forEach(
            entry ->
                all.merge(
                    entry.id,
                    entry,
                    (first, second) -> rank(second) > rank(first) ? second : first));
    return List.copyOf(all.values());
  }

  private static int rank(Entry entry) {
    return entry.state == ChannelState.LIVE
        ? 4
        : entry.state == null
            ? 1
            : entry.state != ChannelState.DOWN ? 3 : entry.lagSeconds == null ? 0 : 2;
  }

  private static Stream<Entry> channelsOf(Hosts.Host host) {
    Report report = reportOf(host);
    return report.channels.stream()
        .filter(own -> host.isLive() || !report.movable.contains(own.id))
        .map(
            own ->
                host.isLive()
                    ? new Entry(
                        own.id,
                        false,
                        own.state,
                        own.reason,
                        own.since,
                        own.timedBy,
                        own.levelDbfs,
                        own.lagSeconds,
                        own.airing,
                        null)
                    : Entry.remote(
                        own.id,
                        ChannelState.DOWN,
                        "its daemon, on " + host.name() + ", has stopped",
                        host.seenAt()));
  }

  private static Report reportOf(Hosts.Host host) {
    return Json.read(host.report(), Report.class);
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

  /** In order of id. While the database is away, this host's alone. */
  public List<Entry> all() {
    try {
      return hosts.isInTouch() ? withStored() : local();
    } catch (UncheckedIOException failure) {
      if (!UnreachableException.is(failure)) {
        throw failure;
      }
      return local();
    }
  }

  private List<Entry> withStored() {
    Map<String, Entry> all = new TreeMap<>();
    ofSite().forEach(own -> all.put(own.id, own));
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
