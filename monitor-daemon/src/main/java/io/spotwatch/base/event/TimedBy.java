package io.spotwatch.base.event;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** What gives a stream's airings their times. */
public enum TimedBy {
  /** The dates in its playlist, such as HLS's PROGRAM-DATE-TIME. */
  PLAYLIST,
  /** When its audio arrives, by this host's clock. */
  ARRIVAL;

  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
