package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RedundancyIT {
  @TempDir Path folder;

  @Test
  void twoHostsWhoseClocksDifferByTwoSecondsGiveEachAiringOnce() throws Exception {
    Sound sting = Sound.ad(8, 3);
    Sound programme =
        Studio.talk(4)
            .then(
                Studio.COFFEE,
                Studio.song(5),
                sting,
                sting,
                sting,
                Studio.talk(4),
                Studio.TYRES,
                Studio.song(5));
    programme.save(folder.resolve("a/radio.wav"));
    // The second host loses its signal in the last ad, and may be the first to report it.
    programme.cut(0, 35).save(folder.resolve("b/radio.wav"));
    Files.writeString(
        folder.resolve("orders.csv"),
        "line,station,isci,date,from,to,spots\n1,radio,sting,2026-01-05,06:00:05,06:00:40,4\n");
    for (String host : List.of("a", "b")) {
      sting.save(Studio.saveAds(folder.resolve(host)).resolve("sting.wav"));
    }
    try (Bus bus = new Bus()) {
      String channel =
          "evidence: {format: wav}\nchannels: [{id: radio, file: {path: radio.wav, start: '%s'}}]";
      try (Product second =
              Product.daemon(
                  folder.resolve("b"), bus.yaml() + channel.formatted(Bus.START.plusSeconds(2)));
          Product first =
              Product.daemon(folder.resolve("a"), bus.yaml() + channel.formatted(Bus.START))) {
        assertThat(bus.awaitDetections(10)).as("ids on the topic").hasSize(10);
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(bus.airings())
                        .as("with no collector")
                        .hasSize(5)
                        .allMatch(AiringRecord::complete));
        first.stop();
        second.stop();
      }
      List<AiringRecord> published = bus.airings();
      Path office = folder.resolve("office");
      sting.save(Studio.saveAds(office).resolve("sting.wav"));
      try (Product collector =
              Product.daemon(office, bus.yaml() + "  collect: true\nchannels: []");
          StoreReader store = new StoreReader(StoreSettings.in(office.resolve("data")))) {
        Product.eventually()
            .until(
                () -> Stores.heard(store.coverage(), "radio").contains(Bus.START.plusSeconds(44)));
        Product.eventually()
            .untilAsserted(
                () ->
                    assertThat(store.airings().newestFirst(AiringFilter.ALL, null, 9).items())
                        .as("the collector takes over the ids")
                        .map(
                            listed ->
                                AiringRecord.of(
                                    listed.airingId(), listed.revision(), listed.detection()))
                        .containsExactlyInAnyOrderElementsOf(published));
        List<Detection> counted = Stores.counted(store.airings(), "radio");
        assertThat(counted)
            .extracting(Detection::templateId)
            .containsExactly("coffee", "sting", "sting", "sting", "tyres");
        assertThat(counted)
            .allMatch(
                found ->
                    found.complete()
                        && store.airings().find(found.id()).orElseThrow().evidence() != null);
        assertThat(bus.airings()).isEqualTo(published);
        assertThat(Json.read(collector.get("/api/v1/report").body(), JsonNode.class).get("items"))
            .hasSize(5);
        String verdicts =
            Product.run(
                    0,
                    folder,
                    "reconcile",
                    "orders.csv",
                    "--data",
                    "office/data",
                    "--zone",
                    "UTC",
                    "--format",
                    "json")
                .out();
        assertThat(Json.read(verdicts, JsonNode.class).get("lines").get(0).get("delivered").asInt())
            .isEqualTo(3);
      }
    }
  }
}
