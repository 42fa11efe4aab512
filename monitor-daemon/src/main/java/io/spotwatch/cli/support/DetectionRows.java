package io.spotwatch.cli.support;

import io.spotwatch.event.Detection;
import io.spotwatch.event.Json;
import io.spotwatch.report.Remarks;
import io.spotwatch.report.format.Table;
import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Prints detections in recordings, for the commands that search them. */
public final class DetectionRows {

  private static final List<String> CSV_HEADERS =
      List.of(
          "channel",
          "templateId",
          "start",
          "startOffsetSeconds",
          "airtimeSeconds",
          "templateSeconds",
          "templateStartSeconds",
          "templateEndSeconds",
          "complete",
          "coverage",
          "speed",
          "confidence",
          "alternatives",
          "advertiser",
          "triggerOffsetSeconds",
          "id");

  private DetectionRows() {}

  public static void print(List<Detection> detections, RowFormat format) throws IOException {
    Writer out = Terminal.results();
    if (format == RowFormat.JSONL) {
      for (Detection detection : detections) {
        out.write(Json.write(detection) + "\n");
      }
      out.flush();
      return;
    }
    try (Table table =
        format.open(
            format == RowFormat.CSV
                ? CSV_HEADERS
                : List.of(
                    "channel",
                    "start",
                    "template",
                    "airtime",
                    "complete",
                    "confidence",
                    "remarks"))) {
      for (Detection found : detections) {
        table.row(format == RowFormat.CSV ? csvRow(found) : textRow(found));
      }
    }
  }

  private static List<@Nullable Object> csvRow(Detection found) {
    return Arrays.asList(
        found.channel(),
        found.templateId(),
        found.start(),
        found.startOffsetSeconds(),
        found.airtimeSeconds(),
        found.templateSeconds(),
        found.templateStartSeconds(),
        found.templateEndSeconds(),
        found.complete(),
        found.coverage(),
        found.speed(),
        found.confidence(),
        String.join(" ", found.alternatives()),
        found.advertiser(),
        found.triggerOffsetSeconds(),
        found.id());
  }

  private static List<@Nullable Object> textRow(Detection found) {
    Object start =
        found.start() != null
            ? found.start()
            : clock(Objects.requireNonNull(found.startOffsetSeconds()));
    return Arrays.asList(
        found.channel(),
        start,
        found.templateId(),
        found.airtimeSeconds(),
        found.complete(),
        found.confidence(),
        Remarks.on(found));
  }

  private static String clock(double seconds) {
    Duration offset = Duration.ofMillis(Math.round(seconds * 1000));
    return String.format(
        Locale.ROOT,
        "%d:%02d:%02d.%03d",
        offset.toHours(),
        offset.toMinutesPart(),
        offset.toSecondsPart(),
        offset.toMillisPart());
  }
}
