package io.spotwatch.audit.report.format;

import io.spotwatch.base.event.Json;
import java.time.Instant;

/** What stands at the top of a document. */
public record Heading(String title, String subtitle, Letterhead letterhead) {
  /** What stands at its end. */
  static String closingWords() {
    return "Each airing was recognised in the broadcast audio by Spotwatch. Its id leads to the recording that proves it. Printed "
        + Json.time(Instant.now())
        + ".";
  }
}
