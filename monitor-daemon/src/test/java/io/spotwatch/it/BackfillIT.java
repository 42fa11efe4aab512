package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BackfillIT {
  private static final Sound LATE = Sound.ad(3, 8);
  private static final Sound NEW_TYRES = Studio.TYRES.cut(0, 9).then(Sound.ad(4, 3));
  private static final String ARCHIVE = "archive: {retention: 7d}\n";

  @TempDir Path folder;

  private List<String> verdicts() throws IOException {
    return Json.read(
            Product.run(
                    0,
                    folder,
                    "reconcile",
                    "orders.csv",
                    "--data",
                    "data",
                    "--zone",
                    "UTC",
                    "--format",
                    "json")
                .out(),
            JsonNode.class)
        .get("items")
        .findValuesAsText("verdict");
  }

  @Test
  void adsThatArriveLateAreFoundOnceEvenAcrossARestart() throws Exception {
    Studio.saveAds(folder);
    // Late at 10 and 116 s, the second across two segments; the new tyres at 40 s, and the old at
    // 70 s.
    Studio.talk(10)
        .then(
            LATE,
            Studio.song(22),
            NEW_TYRES,
            Sound.speech(5, 18),
            Studio.TYRES,
            Sound.music(6, 34),
            LATE,
            Sound.speech(7, 56))
        .save(folder.resolve("monday.wav"));
    Files.writeString(
        folder.resolve("orders.csv"),
        "line,station,isci,date,from,to,spots\n1,radio,late,2026-01-05,06:00,06:03,3\n");
    Detection sibling;
    try (Product daemon =
        Product.daemon(
            folder,
            ARCHIVE
                + "channels: [{id: radio, file: {path: monday.wav, start: 2026-01-05T06:00:00Z}}]")) {
      sibling = daemon.awaitDetections(2).get(0);
      assertThat(sibling.complete()).isFalse();
      Product.eventually()
          .until(
              () ->
                  daemon
                      .get(
                          "/api/v1/channels/radio/timeline?from=2026-01-05T06:00Z&to=2026-01-05T06:03Z")
                      .body()
                      .contains("\"notHeard\":[]"));
      assertThat(verdicts())
          .containsExactly(
              "unverifiable", "unverifiable", "unverifiable", "unordered", "unordered");

      LATE.save(folder.resolve("ads/late.wav"));
      daemon.awaitLog("3 templates loaded");
    }
    NEW_TYRES.save(folder.resolve("ads/new-tyres.wav"));
    try (Product daemon = Product.daemon(folder, ARCHIVE + "channels: []")) {
      AiringLog log = new StoreReader(StoreSettings.in(folder.resolve("data"))).airings();
      Supplier<List<Detection>> current =
          () -> log.overlapping("radio", Bus.START, Bus.START.plusSeconds(999));
      Product.eventually()
          .untilAsserted(
              () ->
                  assertThat(current.get())
                      .extracting(
                          Detection::templateId,
                          Detection::backfilled,
                          Detection::supersedes,
                          Detection::complete)
                      .containsExactly(
                          tuple("late", true, null, true),
                          tuple("new-tyres", true, sibling.id(), true),
                          tuple("tyres", null, null, true),
                          tuple("late", true, null, true)));

      Detection second = current.get().get(3);
      assertThat(Bus.secondsAfterStart(second.start())).isCloseTo(116, within(0.03));
      assertThat(
              Tools.locate(
                  LATE, Path.of(log.find(second.id()).orElseThrow().evidence().toString())))
          .isCloseTo(3, within(0.03));
      Product.eventually()
          .until(
              () ->
                  daemon.detections().stream()
                      .anyMatch(found -> sibling.id().equals(found.supersedes())));
      assertThat(verdicts()).containsExactly("aired", "aired", "missed", "unordered", "unordered");
      assertThat(
              EventSchema.detections(
                  Product.run(
                          0,
                          folder,
                          "search",
                          "ads/late.wav",
                          "--data",
                          "data",
                          "--format",
                          "jsonl")
                      .out()
                      .lines()))
          .zipSatisfy(
              List.of(10.0, 116.0),
              (found, start) ->
                  assertThat(Bus.secondsAfterStart(found.start())).isCloseTo(start, within(0.03)));
      daemon.stop();
    }
  }
}
