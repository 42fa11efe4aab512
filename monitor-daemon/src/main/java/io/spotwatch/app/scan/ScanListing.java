package io.spotwatch.app.scan;

import io.spotwatch.base.event.Detection;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.settle.Observation;
import io.spotwatch.ledger.settle.SettledAiring;
import io.spotwatch.ledger.settle.Settlement;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeSet;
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

  private final List<RecordingScanner.Job> jobs;
  private final boolean mayRepeat;
  private final Results results;
  private final Map<String, List<Observation>> held = new HashMap<>();
  private final Map<String, Integer> lastJobs = new HashMap<>();
  private int completed;
  private long found;

  /** {@code mayRepeat} if jobs or files overlap, so that an airing may be found twice. */
  public ScanListing(List<RecordingScanner.Job> jobs, boolean mayRepeat, Results results) {
    this.jobs = jobs;
    this.mayRepeat = mayRepeat;
    this.results = results;
    for (int i = 0; i < jobs.size(); i++) {
      lastJobs.put(jobs.get(i).channel(), i);
    }
  }

  /**
   * Any thread may call it. Like the detections topic, it leaves out what aired outside its flight.
   */
  public synchronized void add(Detection detection) {
    if (!detection.airedOutOfFlight()) {
      held.computeIfAbsent(detection.channel(), channel -> new ArrayList<>())
          .add(new Observation(++found, detection, Instant.EPOCH, false));
    }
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
    List<Observation> waiting = held.getOrDefault(channel, new ArrayList<>());
    List<Detection> due = new ArrayList<>();
    if (mayRepeat) {
      for (SettledAiring airing : new Settlement(Ads.NONE, Map.of()).settle(waiting, List.of())) {
        if (before == null || Objects.requireNonNull(airing.heard().start()).isBefore(before)) {
          due.add(airing.heard());
          waiting.removeAll(airing.members());
        }
      }
    } else {
      waiting.forEach(one -> due.add(one.detection()));
      waiting.clear();
    }
    due.sort(
        Comparator.comparing(
                (Detection one) -> Objects.requireNonNullElse(one.start(), Instant.MIN))
            .thenComparing(one -> Objects.requireNonNullElse(one.startOffsetSeconds(), 0.0))
            .thenComparing(Detection::id));
    results.take(due);
  }
}
