package io.spotwatch.web;

import io.spotwatch.ingest.live.StreamProbe;
import java.io.IOException;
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
   */
  record Station(
      String id, String source, @Nullable String timeZone, boolean editable, boolean paused) {}

  List<Station> list();

  /** {@code keys} are those of a channel with a {@code url} in the configuration file. */
  Station add(Map<String, String> keys) throws IOException, InterruptedException;

  Station setPaused(String id, boolean paused) throws IOException, InterruptedException;

  void remove(String id) throws IOException, InterruptedException;

  StreamProbe test(Map<String, String> keys) throws IOException;
}
