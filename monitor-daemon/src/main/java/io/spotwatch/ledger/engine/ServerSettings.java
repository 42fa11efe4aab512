package io.spotwatch.ledger.engine;

import org.jspecify.annotations.Nullable;

/** How a PostgreSQL database is reached. */
public record ServerSettings(String url, @Nullable String user, @Nullable String password) {
  /** The address alone, since its parameters may hold a password. */
  @Override
  public String toString() {
    return url.replaceFirst("(?s)\\?.*", "");
  }
}
