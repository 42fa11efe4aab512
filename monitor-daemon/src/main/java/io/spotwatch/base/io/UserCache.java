package io.spotwatch.base.io;

import java.nio.file.Path;
import java.util.Objects;

/** Where things that can be made again are kept between runs. */
public final class UserCache {
  private UserCache() {}

  public static Path folder() {
    String cache = System.getenv("XDG_CACHE_HOME");
    if (cache != null && !cache.isBlank()) {
      return Path.of(cache, "spotwatch");
    }
    return Path.of(
        Objects.requireNonNullElse(System.getenv("HOME"), System.getProperty("user.home")),
        ".cache",
        "spotwatch");
  }
}
