package io.spotwatch.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Map;

/**
 * One run of {@code demo --exit}. It loads nearly every class, so its class-data archive halves the
 * CPU that each of the tests' many other processes takes to start.
 */
public final class Demonstration {
  private static final Path ARCHIVE = Path.of("target/test-classes.jsa").toAbsolutePath();
  private static Product.Finished finished;

  private Demonstration() {}

  public static synchronized Product.Finished run() {
    if (finished == null) {
      Map<String, String> options =
          Map.of(
              "JAVA_OPTS",
              Product.QUICK
                  + " -XX:ArchiveClassesAtExit="
                  + ARCHIVE.getFileName()
                  + " -Djava.io.tmpdir="
                  + ARCHIVE.getParent());
      try (Product demo =
          Product.launch(Product.LAUNCHER, ARCHIVE.getParent(), options, "demo", "--exit")) {
        finished = demo.awaitExit(0);
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
    }
    return finished;
  }

  static Path classArchive() {
    run();
    return ARCHIVE;
  }
}
