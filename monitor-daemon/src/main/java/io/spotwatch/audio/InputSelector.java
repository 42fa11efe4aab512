package io.spotwatch.audio;

import java.io.IOException;

/**
 * Which of a source's audio channels is heard. Several stations can share one card or file.
 *
 * @param first the first channel that is heard, counting from 0
 * @param count how many are mixed, from {@code first} on
 */
public record InputSelector(int first, int count) {
  public static final InputSelector MIX = new InputSelector(0, PcmFormat.MAX_CHANNELS);
  public static final InputSelector FIRST_PAIR = new InputSelector(0, 2);
  public static final InputSelector LEFT = numbered(1);
  public static final InputSelector RIGHT = numbered(2);

  /** One channel, counting from 1 as the labels on a card do. */
  public static InputSelector numbered(int input) {
    return new InputSelector(input - 1, 1);
  }

  /** Refuses a source that lacks this input. A mono source stands for both its sides. */
  public void requireIn(PcmFormat format) throws IOException {
    if (first >= Math.max(2, format.channels())) {
      throw new IOException(
          "there is no input " + (first + 1) + " in this audio; correct the input setting");
    }
  }
}
