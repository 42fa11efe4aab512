package io.spotwatch.kafka.audio;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;

/**
 * How to read one channel's records.
 *
 * @param format of records that have no headers
 */
public record TopicInput(PcmFormat format, InputSelector side) {
  /** The id that stands for every key of a topic that has no entry of its own. */
  public static final String EVERY_KEY = "*";
}
