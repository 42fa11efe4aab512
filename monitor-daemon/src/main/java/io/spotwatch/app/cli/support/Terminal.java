package io.spotwatch.app.cli.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedWriter;
import java.io.OutputStreamWriter;
import java.io.Writer;
import org.jspecify.annotations.Nullable;

/** Results go to standard output, and complaints to standard error. */
public final class Terminal {
  private Terminal() {}

  /** Flush it when done. */
  public static Writer results() {
    return new BufferedWriter(new OutputStreamWriter(System.out, UTF_8));
  }

  public static void complain(@Nullable String message) {
    Progress.makeRoom();
    System.err.println("spotwatch: " + message);
  }
}
