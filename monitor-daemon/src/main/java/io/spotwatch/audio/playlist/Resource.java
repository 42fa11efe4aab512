package io.spotwatch.audio.playlist;

/**
 * A file, or a range of one, that a playlist names.
 *
 * @param base the playlist's own address
 * @param reference as it is written, which may be relative to that
 * @param length {@link #WHOLE} if it is no range
 */
public record Resource(String base, String reference, long offset, long length) {
  public static final long WHOLE = -1;

  public static Resource whole(String base, String reference) {
    return new Resource(base, reference, 0, WHOLE);
  }

  /** What stays the same when a token in its query is renewed. */
  public String name() {
    int query = reference.indexOf('?');
    return (query < 0 ? reference : reference.substring(0, query)) + "@" + offset;
  }
}
