package io.spotwatch;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.event.Json;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Tools;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Each alert rule, against the failure that it names and against a healthy host. */
class AlertRulesTest {
  private static final Path RULES = EventSchema.ROOT.resolve("deploy/monitoring/alerts.yml");

  /** Series in promtool's notation, one value a minute for 70 minutes. */
  private static final Map<String, String> HEALTHY =
      Map.ofEntries(
          Map.entry("up{job=\"spotwatch\"}", "1x70"),
          Map.entry("spotwatch_storage_alarm", "0x70"),
          Map.entry("spotwatch_disk_free_bytes", "1000000000000-1000x70"),
          Map.entry("spotwatch_outbox_depth", "3x70"),
          Map.entry("spotwatch_airings_unpublished", "900000-10000x70"),
          Map.entry("spotwatch_outbox_oldest_seconds", "1x70"),
          Map.entry("spotwatch_detections_unstored", "5x70"),
          Map.entry("spotwatch_templates", "3x70"),
          Map.entry("spotwatch_capture_up", "1x70"),
          Map.entry("spotwatch_capture_spool_bytes", "16000x70"),
          Map.entry("spotwatch_capture_sent_seconds_total", "0+60x70"));

  /** For each alert, the series that its failure changes. */
  private static final Map<String, List<String>> FAILURES =
      Map.ofEntries(
          Map.entry("SpotwatchDown", List.of("up{job=\"spotwatch\"}", "0x70")),
          Map.entry("SpotwatchAbsent", List.of("up{job=\"spotwatch\"}", "1x5 stale")),
          Map.entry("SpotwatchWorkerStuck", List.of("spotwatch_worker_stuck", "1x70")),
          Map.entry("SpotwatchWorkerFailing", List.of("spotwatch_worker_failing", "1x70")),
          Map.entry("SpotwatchStorageAlarm", List.of("spotwatch_storage_alarm", "1x70")),
          Map.entry(
              "SpotwatchDiskFilling", List.of("spotwatch_disk_free_bytes", "1000000-1000x70")),
          Map.entry(
              "SpotwatchChannelDown", List.of("spotwatch_channel_state{state=\"down\"}", "1x70")),
          Map.entry(
              "SpotwatchDeadAir", List.of("spotwatch_channel_state{state=\"silent\"}", "1x70")),
          Map.entry("SpotwatchChannelLagging", List.of("spotwatch_channel_lag_seconds", "0+10x70")),
          Map.entry(
              "SpotwatchOverloaded",
              List.of("spotwatch_audio_dropped_seconds_total{cause=\"overload\"}", "0x65 20x5")),
          Map.entry(
              "SpotwatchMatcherFailed",
              List.of("spotwatch_audio_dropped_seconds_total{cause=\"failure\"}", "0x65 12x5")),
          Map.entry(
              "SpotwatchLosingAudio",
              List.of("spotwatch_audio_dropped_seconds_total{cause=\"source\"}", "0+6x70")),
          Map.entry(
              "SpotwatchRecordsIgnored", List.of("spotwatch_records_ignored_total", "0+60x70")),
          Map.entry(
              "SpotwatchNotPublishing", List.of("spotwatch_outbox_oldest_seconds", "0+60x70")),
          Map.entry(
              "SpotwatchAiringsNotWritten", List.of("spotwatch_airings_unpublished", "1+1x70")),
          Map.entry("SpotwatchEventRefused", List.of("spotwatch_outbox_refused", "1x70")),
          Map.entry(
              "SpotwatchEvidenceMissing", List.of("spotwatch_evidence_shed_total", "0x65 1x5")),
          Map.entry(
              "SpotwatchCollectorSkipping",
              List.of("spotwatch_collector_skipped_total", "0x65 1x5")),
          Map.entry("SpotwatchNoTemplates", List.of("spotwatch_templates", "0x70")),
          Map.entry("SpotwatchTemplateProblems", List.of("spotwatch_template_problems", "1x70")),
          Map.entry(
              "SpotwatchReloadRefused",
              List.of("spotwatch_config_reload_failures_total", "0x65 1x5")),
          Map.entry(
              "SpotwatchArchiveFailing", List.of("spotwatch_archive_failures_total", "0x65 1x5")),
          Map.entry("SpotwatchCaptureSourceDown", List.of("spotwatch_capture_up", "0x70")),
          Map.entry(
              "SpotwatchUplinkDown", List.of("spotwatch_capture_sent_seconds_total", "600x70")),
          Map.entry(
              "SpotwatchSpoolOverflow",
              List.of("spotwatch_capture_spool_dropped_seconds_total", "0x65 120x5")));

  @Test
  void eachFailureFiresItsOwnAlertAndNoOther(@TempDir Path folder) throws Exception {
    Path promtool = Tools.need("promtool", "prometheus");
    List<Object> cases = new ArrayList<>(List.of(scenario(HEALTHY, List.of())));
    FAILURES.forEach(
        (alert, change) -> {
          Map<String, String> series = new HashMap<>(HEALTHY);
          series.put(change.get(0), change.get(1));
          cases.add(
              scenario(
                  series, List.of(Map.of("labels", "{alertname=\"" + alert + "\"}", "value", 1))));
        });
    Path tests =
        Files.writeString(
            folder.resolve("tests.yml"),
            Json.write(Map.of("rule_files", List.of(RULES.toString()), "tests", cases)));

    assertThat(Tools.run(promtool, "test", "rules", tests)).contains("SUCCESS");
    assertThat(
            Pattern.compile("- alert: (\\w+)")
                .matcher(Files.readString(RULES))
                .results()
                .map(rule -> rule.group(1)))
        .containsExactlyInAnyOrderElementsOf(FAILURES.keySet());
  }

  private static Object scenario(Map<String, String> series, List<Object> firing) {
    return Map.of(
        "interval", "1m",
        "input_series",
            series.entrySet().stream()
                .map(one -> Map.of("series", one.getKey(), "values", one.getValue()))
                .toList(),
        "promql_expr_test",
            List.of(
                Map.of(
                    "expr",
                    "count by (alertname) (ALERTS{alertstate=\"firing\"})",
                    "eval_time",
                    "70m",
                    "exp_samples",
                    firing)));
  }
}
