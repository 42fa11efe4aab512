package io.spotwatch.audio.playlist;

import org.jspecify.annotations.Nullable;

/**
 * Some seconds of a stream.
 *
 * @param from its place in the stream's own count: in HLS, its media sequence number
 * @param to the place of the segment after it
 * @param dateMicros when the playlist says that it began, since the epoch; null if it does not say
 * @param isSpliced whether a discontinuity lies before it
 * @param media null where the playlist says that the segment is missing
 * @param init what a decoder must be given before it, if anything
 */
public record Segment(
    long from,
    long to,
    long lengthMicros,
    @Nullable Long dateMicros,
    boolean isSpliced,
    @Nullable Content media,
    @Nullable Content init) {

  /**
   * Bytes to fetch.
   *
   * @param key null unless they are encrypted with AES-128
   * @param iv in hexadecimal
   */
  public record Content(Resource resource, @Nullable Resource key, String iv) {
    public static Content plain(Resource resource) {
      return new Content(resource, null, "");
    }
  }

  /** What tells it from the other segments that have had its number. */
  public String name() {
    return media == null ? "" : media.resource.name();
  }

  public Segment lasting(long micros) {
    return new Segment(from, to, micros, dateMicros, isSpliced, media, init);
  }

  public Segment spliced() {
    return new Segment(from, to, lengthMicros, dateMicros, true, media, init);
  }
}
