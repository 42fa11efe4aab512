package io.spotwatch.web;

import io.spotwatch.ingest.live.StreamProbe;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The channels that the daemon is to monitor, some of which can be changed while it runs. */
public interface Stations {
  /**
   * One of them.
   *
   * @param source with no password
   * @param editable false for those of the configuration file
   * @param settings its keys other than the id and the address
   * @param history newest first
   */
  record Station(
      String id,
      String source,
      @Nullable String timeZone,
      boolean editable,
      boolean paused,
      Map<String, String> settings,
      List<Change> history) {}

  /** What someone did to a station. */
  record Change(Instant time, String by, String what) {}

  List<Station> list();

  /** {@code keys} are those of a channel with a {@code url} in the configuration file. */
  Station add(Map<String, String> keys, boolean paused, String by)
      throws IOException, InterruptedException;

  /** Sets some keys, and clears those that are empty. */
  Station edit(String id, Map<String, String> keys, @Nullable Boolean paused, String by)
      throws IOException, InterruptedException;

  /** What such an edit would change, in words. */
  List<String> differences(String id, Map<String, String> keys);

  void remove(String id, String by) throws IOException, InterruptedException;

  StreamProbe test(Map<String, String> keys) throws IOException;
}
