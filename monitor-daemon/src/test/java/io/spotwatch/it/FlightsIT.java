package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Where and when ads count, by the zones and channels that a site has stated. */
class FlightsIT {
  @TempDir Path folder;

  @BeforeEach
  void record() throws IOException {
    Studio.saveAds(folder);
    Studio.BROADCAST.save(folder.resolve("radio_2026-01-05_21-00-00.wav"));
  }

  private void manifest(String text) throws IOException {
    Files.writeString(folder.resolve("ads/templates.csv"), text);
  }

  private static String channel(String id, String zone) {
    return "\n  - {id: %s, timeZone: %s, file: {path: radio_2026-01-05_21-00-00.wav, start: 2026-01-06T03:00:00Z}}"
        .formatted(id, zone);
  }

  @Test
  void aFlightsLastDayEndsByEachChannelsOwnClock() throws Exception {
    manifest("file,activeTo\ncoffee.wav,2026-01-05\n");
    String channels =
        "channels:" + channel("chicago", "America/Chicago") + channel("berlin", "Europe/Berlin");

    try (Product daemon = Product.daemon(folder, channels)) {
      daemon.awaitDetections(3);
      assertThat(
              Product.send(
                      daemon
                          .request("/api/v1/templates/tyres")
                          .method(
                              "PATCH",
                              HttpRequest.BodyPublishers.ofString("{\"channels\": \"Chicgo\"}")))
                  .body())
          .contains("the nearest is \\\"chicago");
      daemon.stop();
      assertThat(daemon.detections())
          .filteredOn(found -> found.templateId().equals("coffee"))
          .extracting(Detection::channel)
          .containsExactly("chicago");
    }

    Files.writeString(
        folder.resolve("buy.csv"),
        "channel,creative,startDate,time,count\nchicago,coffee,2026-01-05,21:00-21:01,2\nberlin,coffee,2026-01-06,04:00-04:01,1\n");
    String report =
        Product.run(0, folder, "reconcile", "buy.csv", "--data", "data", "--format", "json").out();
    assertThat(Json.read(report, JsonNode.class).get("items").findValuesAsText("verdict"))
        .contains("aired", "unverifiable");
  }

  @Test
  void checkNamesTheNearestChannelAndAMissingZone() throws Exception {
    manifest("file,Stations,activeTo\ncoffee.wav,WXYZ-FM,\ntyres.wav,,2026-01-05\n");
    Product.configure(folder, "channels: [{id: wxyz, file: radio_2026-01-05_21-00-00.wav}]");

    assertThat(Product.run(2, folder, "check", "--config", "spotwatch.yaml").err())
        .contains("row 2: no channel \"WXYZ-FM\" is known; the nearest is \"wxyz\"")
        .contains("row 3: its dates cannot be applied", "set timeZone");
  }

  @Test
  void scanTakesNoLocalTimeForUtc() throws Exception {
    String file = "radio_2026-01-05_21-00-00.wav";

    assertThat(Product.run(2, folder, "scan", "--templates", "ads", "--logger", file).err())
        .contains("no zone is stated; set --zone");
    assertThat(
            Product.run(
                    2, folder, "scan", "--templates", "ads", "--start", "2026-01-05T21:00", file)
                .err())
        .contains("no zone is stated; add --zone");
    manifest("file,activeTo\ncoffee.wav,2026-01-05\n");
    assertThat(
            Product.run(
                    2, folder, "scan", "--templates", "ads", "--start", "2026-01-05T21:00Z", file)
                .err())
        .contains("its ads have dates", "--zone");
  }
}
