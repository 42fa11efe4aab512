package io.spotwatch.app.scan;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.DetectionSummary;
import io.spotwatch.base.event.KnownAiring;
import io.spotwatch.ingest.file.Playlist;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Passes on what a scan finds, by channel and time, as soon as nothing can come before it. So
 * memory holds only the jobs under way, however long the scan is.
 */
public final class ScanListing implements AutoCloseable {
  /** Takes detections in order of channel and time. */
  @FunctionalInterface
  public interface Results {
    void take(List<Detection> detections) throws IOException;
  }

  /** A detection, and for a logger's files, the others of its airing. */
  private record Listed(Detection detection, @Nullable KnownAiring airing) {}

  private final List<RecordingScanner.Job> jobs;
  private final boolean mayRepeat;
  private final Results results;
  private final Map<String, List<Listed>> held = new HashMap<>();
  private final Map<String, Integer> lastJobs = new HashMap<>();
  private int completed;

  /** {@code mayRepeat} if jobs or files overlap, so that an airing may be found twice. */
  public ScanListing(List<RecordingScanner.Job> jobs, boolean mayRepeat, Results results) {
    this.jobs = jobs;
    this.mayRepeat = mayRepeat;
    this.results = results;
    for (int i = 0; i < jobs.size(); i++) {
      lastJobs.put(jobs.get(i).channel(), i);
    }
  }

  /** Any thread may call it. */
  public synchronized void add(Detection detection) {
    List<Listed> known = held.computeIfAbsent(detection.channel(), channel -> new ArrayList<>());
    DetectionSummary found = mayRepeat ? DetectionSummary.of(detection).orElse(null) : null;
    if (found == null) {
      known.add(new Listed(detection, null));
      return;
    }
    List<@Nullable KnownAiring> airings =
        known.stream().<@Nullable KnownAiring>map(Listed::airing).toList();
    KnownAiring repeated =
        KnownAiring.repeatedBy(found, airings.stream().filter(Objects::nonNull).toList())
            .orElse(null);
    if (repeated == null) {
      known.add(new Listed(detection, new KnownAiring(found, List.of())));
      return;
    }
    int at = airings.indexOf(repeated);
    Optional<Detection> fuller = repeated.improvedBy(detection);
    known.set(
        at,
        new Listed(
            fuller.orElse(known.get(at).detection),
            repeated.with(fuller.flatMap(DetectionSummary::of).orElse(found))));
  }

  /** Notes that the next job in order has found all that it will. */
  public synchronized void completed(RecordingScanner.Job job, List<String> channels)
      throws IOException {
    boolean isLast = lastJobs.getOrDefault(job.channel(), 0) <= completed++;
    if (!isLast && !mayRepeat) {
      return;
    }
    // The next job finds again whatever runs on into its time.
    Playlist next = jobs.get(isLast ? 0 : completed).playlist();
    for (String channel : channels) {
      passOn(
          channel,
          isLast ? null : next.own().get(0).requireStart().minus(next.reach().multipliedBy(2)));
    }
  }

  /** Passes on what is left, which a scan that was broken off has. */
  @Override
  public synchronized void close() throws IOException {
    for (String channel : new TreeSet<>(held.keySet())) {
      passOn(channel, null);
    }
  }

  private void passOn(String channel, @Nullable Instant before) throws IOException {
    Map<Boolean, List<Listed>> due =
        held.getOrDefault(channel, List.of()).stream()
            .collect(
                Collectors.partitioningBy(
                    listed ->
                        before == null
                            || Objects.requireNonNull(listed.detection.start()).isBefore(before),
                    Collectors.toCollection(ArrayList::new)));
    held.put(channel, Objects.requireNonNull(due.get(false)));
    results.take(
        Objects.requireNonNull(due.get(true)).stream()
            .map(Listed::detection)
            .sorted(
                Comparator.comparing(
                        (Detection found) -> Objects.requireNonNullElse(found.start(), Instant.MIN))
                    .thenComparing(
                        found -> Objects.requireNonNullElse(found.startOffsetSeconds(), 0.0))
                    .thenComparing(Detection::id))
            .toList());
  }
}
