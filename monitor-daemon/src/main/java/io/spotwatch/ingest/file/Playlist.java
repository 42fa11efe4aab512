package io.spotwatch.ingest.file;

import java.time.Duration;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Consecutive recordings, to be played as one broadcast. The files around them are played only near
 * the edges, so that an airing across an edge is heard whole.
 *
 * @param before files that lead up to the first of {@code own}
 * @param own the files to search
 * @param after files that follow the last of {@code own}
 * @param from where the search begins; null for the start of the first of {@code own}
 * @param reach how far the longest airing, and what it takes to decide it, can lie past an edge
 */
public record Playlist(
    List<Recording> before,
    List<Recording> own,
    List<Recording> after,
    @Nullable Instant from,
    Duration reach) {

  public static Playlist of(Recording only) {
    return new Playlist(List.of(), List.of(only), List.of(), null, Duration.ZERO);
  }

  /** What aired before this only leads up to the search. */
  Instant searchedFrom() {
    return from != null ? from : before.isEmpty() ? Instant.MIN : own.get(0).requireStart();
  }

  public long bytes() {
    return own.stream().mapToLong(Recording::bytes).sum();
  }
}
