package io.spotwatch.app.cli.support;

import io.spotwatch.audit.report.Remarks;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Loudness;
import java.io.IOException;
import java.io.Writer;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Prints detections in recordings, for the commands that search them. */
public final class DetectionRows implements AutoCloseable {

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
          "id",
          "loudnessLufs",
          "truePeakDbtp",
          "loudnessPass");

  private static final List<String> TEXT_HEADERS =
      List.of("channel", "start", "template", "airtime", "complete", "confidence", "remarks");

  private final RowFormat format;
  private final Writer out = Terminal.results();
  private final @Nullable Table table;

  public DetectionRows(RowFormat format) throws IOException {
    this.format = format;
    table =
        format == RowFormat.JSONL
            ? null
            : format.open(format == RowFormat.CSV ? CSV_HEADERS : TEXT_HEADERS);
  }

  public void print(List<Detection> detections) throws IOException {
    Progress.makeRoom();
    for (Detection found : detections) {
      if (table == null) {
        out.write(Json.write(found) + "\n");
      } else {
        table.row(format == RowFormat.CSV ? csvRow(found) : textRow(found));
      }
    }
    out.flush();
  }

  @Override
  public void close() throws IOException {
    if (table != null) {
      table.close();
    }
  }

  private static List<@Nullable Object> csvRow(Detection found) {
    Optional<Loudness> loudness = Optional.ofNullable(found.loudness());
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
        found.id(),
        loudness.map(Loudness::integratedLufs).orElse(null),
        loudness.map(Loudness::truePeakDbtp).orElse(null),
        loudness.map(Loudness::pass).orElse(null));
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
