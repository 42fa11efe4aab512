package io.spotwatch.ingest.http;

import io.spotwatch.audio.playlist.MediaPlaylist;
import io.spotwatch.audio.playlist.Segment;
import io.spotwatch.base.time.Clock;
import java.time.Duration;
import java.util.List;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.TreeMap;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A channel's place in a stream of segments. It outlives connections, so each segment is taken
 * once. Safe for any thread.
 *
 * <p>A playlist is followed by its numbers while they go on from the place and fit the time that
 * has passed. Otherwise the place is looked for by the bytes of the last segment taken. If it is
 * not there, the playlist may be a recording, frozen or restarted, and it is joined only once it
 * has been seen to grow.
 */
public final class SegmentCursor {
  /** How much of a playlist's past is taken at first, and how far off an estimated place may be. */
  private static final int REACH_SEGMENTS = 3;

  /** A playlist may keep a segment for hours, and those after it should not wait so long. */
  private static final long LONGEST_RETRY_MICROS = 120_000_000;

  /**
   * A segment that is to be heard.
   *
   * @param followsOn whether the decoder of the segment before could go on with it
   */
  record Taken(Stretch stretch, boolean followsOn) {}

  /** A playlist that has no place yet: its end, and since when that has stood. */
  private record Watch(long end, String newest, long sinceMicros) {
    /** A playlist that has no sequence numbers shows its growth by its names alone. */
    boolean isOutgrownBy(Watch later) {
      return later.end > end || (later.end == end && !later.newest.equals(newest));
    }
  }

  private final Clock clock;
  private final SegmentClock times;
  private final Replays replays = new Replays();

  /** What is still to be taken. A segment stays for a try after it has left the playlist. */
  private final NavigableMap<Long, Segment> due = new TreeMap<>();

  private boolean hasPlace;
  private long place;
  private String lastName = "";
  private OptionalLong lastDigest = OptionalLong.empty();
  private boolean namesChange;
  private String listener = "";
  private boolean isNewListener;
  private int variant;

  /** How much longer undated segments are than the playlist says. */
  private double lengthFactor = 1;

  private @Nullable Watch watch;
  private long listedFrom;
  private long listedTo;
  private long targetMicros;
  private volatile long windowMicros;
  private OptionalLong failingSinceMicros = OptionalLong.empty();

  // What the latest join leaves for the segments that are taken next.
  private boolean followsOn;
  private boolean isJoined;
  private long ownUntil;
  private long undatedPastUntil;
  private List<Long> preRollsMicros = List.of();

  public SegmentCursor(Clock clock) {
    this.clock = clock;
    times = new SegmentClock(clock);
  }

  /** For how long the playlist keeps audio that has not been fetched. It never waits. */
  public Duration window() {
    return Duration.ofNanos(1000 * Math.min(windowMicros, LONGEST_RETRY_MICROS));
  }

  /** A server may number, and begin, a playlist for each listener that it can tell from others. */
  synchronized void listenAs(String identity, int variantIndex) {
    // Another variant's other names are no growth.
    watch = variantIndex == variant ? watch : null;
    variant = variantIndex;
    isNewListener |= !identity.equals(listener);
    listener = identity;
  }

  synchronized boolean hasPlace() {
    return hasPlace;
  }

  /** Whether the next segment is the first of a playlist that was joined. */
  synchronized boolean isJoining() {
    return isJoined;
  }

  /** Whether it has just begun to wait for a playlist to grow. */
  synchronized boolean isWatching() {
    return watch != null && isPrompt(watch);
  }

  /**
   * Takes a load of the playlist, and returns whether that has brought anything new.
   *
   * @param digests fetches a segment and gives its digest; empty if it cannot be had
   */
  synchronized boolean update(MediaPlaylist listed, Function<Segment, OptionalLong> digests) {
    MediaPlaylist playlist =
        new MediaPlaylist(
            listed.segments().stream().map(segment -> scaled(segment, lengthFactor)).toList(),
            listed.targetMicros(),
            listed.hasEnded());
    listedFrom = playlist.segments().isEmpty() ? 0 : playlist.segments().get(0).from();
    listedTo = playlist.end();
    targetMicros = playlist.targetMicros();
    windowMicros = playlist.lengthMicros();
    if (isInStep(playlist)) {
      return follow(playlist);
    }
    Watch watched = watch;
    Watch now =
        new Watch(listedTo, listedTo < 0 ? "" : playlist.newest().name(), clock.steadyMicros());
    if (watched != null && watched.end == now.end && watched.newest.equals(now.newest)) {
      return false;
    }
    watch = now;
    if (playlist.segments().isEmpty()) {
      return false;
    }
    OptionalLong newest = hasPlace ? digests.apply(playlist.newest()) : OptionalLong.empty();
    Optional<Segment> last =
        findLast(
            playlist,
            segment -> segment.equals(playlist.newest()) ? newest : digests.apply(segment));
    if (last.isPresent()) {
      namesChange |= last.get().to() == place && !isNewListener && isRenamed(last.get());
      resumeAt(last.get().to());
      lastName = last.get().name();
      return follow(playlist);
    }
    // A cache that is behind lists only what has been heard.
    boolean isStale = newest.stream().anyMatch(replays::knows);
    if (watched != null && watched.isOutgrownBy(now) && !isStale && !playlist.hasEnded()) {
      join(playlist, watched);
      return true;
    }
    return false;
  }

  /**
   * Learns that the playlist's lengths are off by a factor, as when it rounds them to whole
   * seconds, and moves the clock by what that has come to.
   */
  synchronized void correctLengths(double factor, long shiftMicros) {
    lengthFactor = Math.max(0.5, Math.min(2, lengthFactor * factor));
    due.replaceAll((from, segment) -> scaled(segment, factor));
    times.skip(shiftMicros);
  }

  private static Segment scaled(Segment segment, double factor) {
    return factor == 1 || segment.dateMicros() != null
        ? segment
        : segment.lasting(Math.round(segment.lengthMicros() * factor));
  }

  /** The next segment to fetch; null if there is none yet. */
  synchronized @Nullable Segment next() {
    while (!due.isEmpty() && due.firstEntry().getValue().media() == null) {
      skip(due.firstEntry().getValue());
    }
    return due.isEmpty() ? null : due.firstEntry().getValue();
  }

  /** Notes that the next segment could not be had, and returns whether it is to be tried again. */
  synchronized boolean failed(Segment segment) {
    long since = failingSinceMicros.orElse(clock.steadyMicros());
    failingSinceMicros = OptionalLong.of(since);
    boolean isListed = segment.from() >= listedFrom && segment.to() <= listedTo;
    if (isListed && (due.size() == 1 || clock.steadyMicros() - since < LONGEST_RETRY_MICROS)) {
      return true;
    }
    skip(segment);
    return false;
  }

  /** Moves past the next segment, now that it has been fetched. Empty if it is a replay. */
  synchronized Optional<Taken> take(Segment segment, long digest) {
    boolean isAdjacent = followsOn && segment.from() == place && !segment.isSpliced();
    moveTo(segment);
    lastDigest = OptionalLong.of(digest);
    SegmentClock.Time time = times.take(segment, targetMicros);
    followsOn = !replays.isReplay(digest, segment.isSpliced());
    if (!followsOn) {
      return Optional.empty();
    }
    Stretch stretch =
        new Stretch(
            time.startMicros(),
            time.isDated(),
            segment.to() <= Math.max(ownUntil, time.isDated() ? 0 : undatedPastUntil),
            isJoined,
            times.correctedMicros(),
            preRollsMicros.stream().map(after -> time.startMicros() + after).toList(),
            targetMicros);
    isJoined = false;
    preRollsMicros = List.of();
    return Optional.of(new Taken(stretch, isAdjacent));
  }

  private boolean isInStep(MediaPlaylist playlist) {
    if (!hasPlace || isNewListener || playlist.end() < place) {
      return false;
    }
    List<Segment> listed = playlist.segments();
    return (namesChange || listed.stream().noneMatch(one -> one.to() == place && isRenamed(one)))
        && lengthFromPlace(listed) <= times.elapsedMicros() + targetMicros * 3 / 2;
  }

  private boolean isRenamed(Segment last) {
    return !lastName.isEmpty() && !last.name().equals(lastName);
  }

  private boolean follow(MediaPlaylist playlist) {
    watch = null;
    boolean hasGrown = playlist.end() > (due.isEmpty() ? place : due.lastEntry().getValue().to());
    for (Segment listed : playlist.segments()) {
      if (isAfterPlace(listed)) {
        // A discontinuity's tag may leave the playlist before its segment does.
        due.merge(listed.from(), listed, (old, now) -> old.isSpliced() ? now.spliced() : now);
      }
    }
    if (hasGrown && !playlist.hasEnded()) {
      times.grown(lengthFromPlace(due.values()), targetMicros);
    } else {
      times.unchanged();
    }
    return hasGrown;
  }

  /**
   * The last segment taken is about as far back as time has passed, the newest, or in its place.
   */
  private Optional<Segment> findLast(
      MediaPlaylist playlist, Function<Segment, OptionalLong> digests) {
    List<Segment> listed = playlist.segments();
    long behindMicros = 0;
    for (int at = listed.size() - 1; at >= 0 && lastDigest.isPresent(); at--) {
      boolean isNear =
          Math.abs(behindMicros - times.elapsedMicros()) <= REACH_SEGMENTS * targetMicros;
      if ((isNear || behindMicros == 0 || listed.get(at).to() == place)
          && digests.apply(listed.get(at)).equals(lastDigest)) {
        return Optional.of(listed.get(at));
      }
      behindMicros += listed.get(at).lengthMicros();
    }
    return Optional.empty();
  }

  /** Takes up a playlist that has grown, as far back as the time for which nothing was taken. */
  private void join(MediaPlaylist playlist, Watch watched) {
    long reachMicros =
        hasPlace
            ? times.elapsedMicros() + targetMicros
            : clock.steadyMicros() - watched.sinceMicros + REACH_SEGMENTS * targetMicros;
    // What has stood still for long is old.
    long earliest = isPrompt(watched) ? 0 : watched.end;
    Join join =
        Join.of(playlist.segments(), earliest, reachMicros, isNewListener ? watched.end : null);
    boolean isFirst = !hasPlace;
    resumeAt(join.from());
    times.anchor(join.aheadMicros());
    isJoined = true;
    followsOn = false;
    ownUntil = join.ownUntil();
    // An earlier process may have heard these, and timed them a little otherwise.
    undatedPastUntil = isFirst ? watched.end : 0;
    preRollsMicros = join.preRollsMicros();
    boolean unused = follow(playlist);
  }

  private boolean isPrompt(Watch watched) {
    return clock.steadyMicros() - watched.sinceMicros <= 2 * targetMicros + 1_000_000;
  }

  private void resumeAt(long next) {
    ownUntil = 0;
    undatedPastUntil = 0;
    hasPlace = true;
    isNewListener = false;
    place = next;
    lastName = "";
    due.clear();
    failingSinceMicros = OptionalLong.empty();
  }

  private void skip(Segment segment) {
    moveTo(segment);
    times.skip(segment.lengthMicros());
    lastDigest = OptionalLong.empty();
    followsOn = false;
  }

  /** Leaves the clock at the segment's start, and the place at its end. */
  private void moveTo(Segment segment) {
    times.skip(missingBefore(segment, place));
    place = segment.to();
    lastName = segment.name();
    due.headMap(segment.from(), true).clear();
    failingSinceMicros = OptionalLong.empty();
  }

  private boolean isAfterPlace(Segment segment) {
    return segment.from() - place > place - segment.to();
  }

  private long lengthFromPlace(Iterable<Segment> segments) {
    long micros = 0;
    long at = place;
    for (Segment segment : segments) {
      if (isAfterPlace(segment)) {
        micros += missingBefore(segment, at) + segment.lengthMicros();
        at = segment.to();
      }
    }
    return micros;
  }

  /** Segments that were never listed are taken to be as long as the one after them. */
  private static long missingBefore(Segment segment, long from) {
    double share = (segment.from() - from) / (double) (segment.to() - segment.from());
    return (long) Math.min(Long.MAX_VALUE / 4.0, Math.max(0, share * segment.lengthMicros()));
  }
}
