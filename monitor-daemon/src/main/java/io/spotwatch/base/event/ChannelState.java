package io.spotwatch.base.event;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** Whether a channel is being heard. */
public enum ChannelState {
  LIVE,
  SILENT,
  DOWN,
  LAGGING;

  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
