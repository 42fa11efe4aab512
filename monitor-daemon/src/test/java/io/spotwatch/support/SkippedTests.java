package io.spotwatch.support;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Keeps the list of skipped tests that the build prints at its end. */
final class SkippedTests {
  private static final Path LIST = Path.of("target/skipped-tests.txt");
  private static final Pattern PACKAGE = Pattern.compile("install the package (\\S+)");

  private SkippedTests() {}

  static synchronized void add(String whatIsMissing) {
    String test =
        StackWalker.getInstance()
            .walk(
                frames ->
                    frames
                        .filter(
                            frame -> frame.getClassName().matches("io\\.spotwatch\\..*(Test|IT)"))
                        .map(
                            frame ->
                                frame.getClassName().replaceFirst(".*\\.", "")
                                    + "."
                                    + frame.getMethodName())
                        .findFirst()
                        .orElse(null));
    add(test, whatIsMissing);
  }

  static synchronized void add(String test, String whatIsMissing) {
    try {
      // The unit tests and the integration tests run in different processes.
      Set<String> lines = new TreeSet<>(Files.exists(LIST) ? Files.readAllLines(LIST) : List.of());
      lines.removeIf(line -> !line.startsWith("  "));
      lines.add(
          "  "
              + Objects.requireNonNullElse(test, "The store's tests on servers")
              + ": "
              + whatIsMissing);
      String skipped = String.join("\n", lines);
      String packages =
          PACKAGE
              .matcher(skipped)
              .results()
              .map(found -> found.group(1))
              .distinct()
              .collect(Collectors.joining(" "));
      Files.writeString(
          LIST,
          "These tests were skipped:\n"
              + skipped
              + "\n"
              + (packages.isEmpty()
                  ? ""
                  : "To install what they need: sudo apt-get install " + packages + "\n"));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
