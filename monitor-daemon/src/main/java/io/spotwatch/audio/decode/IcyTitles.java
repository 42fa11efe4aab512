package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.spotwatch.base.io.BlockStream;
import java.io.BufferedInputStream;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Takes out the titles that a Shoutcast or Icecast server puts into its audio at a fixed interval.
 * Each is a byte that gives its length in sixteens, and then that much text; most are empty.
 */
public final class IcyTitles extends BlockStream {
  /** Enough for three titles at the longest interval. */
  static final int HEAD_BYTES = 200 * 1024;

  private static final int[] USUAL_INTERVALS = {
    1024, 2048, 4096, 8192, 16_000, 16_384, 24_576, 32_768, 45_000, 65_536
  };

  private static final String TITLE = "Stream";
  private static final int FEWEST_TITLES = 3;

  /** Digital silence is full of zeros, and so seems to fit at many places. */
  private static final int MAX_TRIALS = 20;

  /** How many bytes of audio come before the first title, and between two. */
  public record Layout(int firstBytes, int intervalBytes) {}

  private final InputStream in;
  private final int intervalBytes;
  private long bytesToTitle;

  public IcyTitles(InputStream in, Layout layout) {
    this.in = new BufferedInputStream(in);
    intervalBytes = layout.intervalBytes;
    bytesToTitle = layout.firstBytes;
  }

  /**
   * A saved stream has lost the header that gave its layout: it is the one that mends its frames.
   */
  static Optional<Layout> layoutOf(byte[] head) throws IOException {
    if (FrameSieve.areWhole(head)) {
      return Optional.empty();
    }
    String text = new String(head, ISO_8859_1);
    // A dump that begins with its connection has a title at the end of its first interval.
    int headerBytes = text.matches("(?s)(ICY|HTTP/\\S+) 200.*") ? text.indexOf("\r\n\r\n") + 4 : 0;
    int stated = text.indexOf(TITLE + "Title=") - 1 - headerBytes;
    int trials = 0;
    for (int interval :
        IntStream.concat(IntStream.of(stated), IntStream.of(USUAL_INTERVALS)).toArray()) {
      for (int first = headerBytes + interval;
          interval > 0 && first >= 0 && trials < MAX_TRIALS;
          first--) {
        Layout layout = new Layout(first, interval);
        if (fits(layout, text)) {
          trials++;
          if (FrameSieve.areWhole(
              new IcyTitles(new ByteArrayInputStream(head), layout).readAllBytes())) {
            return Optional.of(layout);
          }
        }
      }
    }
    return Optional.empty();
  }

  @Override
  public int read(byte[] into, int at, int length) throws IOException {
    if (bytesToTitle == 0) {
      String next = new String(SourceBytes.peek(in, 1 + TITLE.length()), ISO_8859_1);
      // Where bytes were lost the interval no longer holds, and titles are left in as damage.
      bytesToTitle = isTitleAt(next, 0) ? intervalBytes : Long.MAX_VALUE;
      if (isTitleAt(next, 0)) {
        byte[] unused = in.readNBytes(1 + 16 * next.charAt(0));
      }
    }
    int count = in.read(into, at, (int) Math.min(length, bytesToTitle));
    bytesToTitle -= Math.max(0, count);
    return count;
  }

  @Override
  public void close() throws IOException {
    in.close();
  }

  private static boolean fits(Layout layout, String head) {
    int titles = 0;
    for (int at = layout.firstBytes; at + TITLE.length() < head.length(); titles++) {
      if (!isTitleAt(head, at)) {
        return false;
      }
      at += 1 + 16 * head.charAt(at) + layout.intervalBytes;
    }
    return titles >= FEWEST_TITLES;
  }

  private static boolean isTitleAt(String text, int at) {
    return at < text.length() && (text.charAt(at) == 0 || text.startsWith(TITLE, at + 1));
  }
}
