package io.spotwatch.audio.playlist;

import java.util.List;

/**
 * The segments that a stream offers at one moment, in order.
 *
 * @param targetMicros about as long as the longest segment
 * @param hasEnded whether no more will be added
 */
public record MediaPlaylist(List<Segment> segments, long targetMicros, boolean hasEnded) {
  /** A larger playlist or manifest is refused. A day of two-second segments takes 5 MB. */
  public static final int MAX_BYTES = 16 << 20;

  /** The place after its newest segment; -1 if it has none. */
  public long end() {
    return segments.isEmpty() ? -1 : newest().to();
  }

  public Segment newest() {
    return segments.get(segments.size() - 1);
  }

  public long lengthMicros() {
    return segments.stream().mapToLong(Segment::lengthMicros).sum();
  }
}
