package io.spotwatch.app.scan;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** A folder that goes when it is closed. */
record TemporaryFolder(Path path) implements AutoCloseable {
  TemporaryFolder() throws IOException {
    this(Files.createTempDirectory("spotwatch-scan-"));
  }

  @Override
  public void close() {
    // Its files may be going at the same moment.
    boolean unused = org.apache.commons.io.FileUtils.deleteQuietly(path.toFile());
  }
}
