package io.spotwatch.web.access;

import com.fasterxml.jackson.annotation.JsonValue;
import java.util.Locale;

/** What a token may do. Each includes those before it. */
public enum Role {
  /** Reads. */
  VIEWER,
  /** Also changes the library and the orders, and corrects. */
  OPERATOR,
  /** Also changes the stations and the tokens, and tests alerts. */
  ADMIN;

  @JsonValue
  @Override
  public String toString() {
    return name().toLowerCase(Locale.ROOT);
  }
}
