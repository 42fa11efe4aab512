package io.spotwatch.support;

import java.io.IOException;
import java.nio.file.Path;
import org.apache.commons.io.FileUtils;

/** Files that a released version wrote. They are never made again; a new format adds a folder. */
public final class Released {
  private Released() {}

  public static Path file(String name) {
    return EventSchema.ROOT.resolve("monitor-daemon/src/test/resources/released").resolve(name);
  }

  /** A copy that a test may change. */
  public static Path copy(String name, Path to) throws IOException {
    FileUtils.copyDirectory(file(name).toFile(), to.toFile());
    return to;
  }
}
