package io.spotwatch.app.cli.support;

import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import java.io.IOException;
import java.util.Arrays;
import java.util.List;

/** Prints candidates, one to a line. */
public final class CandidateRows {
  private CandidateRows() {}

  public static void print(List<Candidate> candidates, RowFormat format) throws IOException {
    if (format == RowFormat.JSONL) {
      candidates.forEach(candidate -> System.out.println(Json.write(candidate)));
      return;
    }
    try (Table table =
        format.open(
            List.of(
                "id",
                "kind",
                "seconds",
                "airings",
                "channels",
                "firstChannel",
                "firstStart",
                "firstOffsetSeconds",
                "relatives",
                "reason"))) {
      for (Candidate candidate : candidates) {
        Candidate.Airing first = candidate.airings().get(0);
        table.row(
            Arrays.asList(
                candidate.id(),
                candidate.kind(),
                candidate.seconds(),
                candidate.airings().size(),
                candidate.airings().stream().map(Candidate.Airing::channel).distinct().count(),
                first.channel(),
                first.start(),
                first.startOffsetSeconds(),
                String.join(", ", candidate.relatives()),
                candidate.reason()));
      }
    }
  }
}
