package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Changes that need no restart. */
class ChangesIT {
  @TempDir Path folder;

  @Test
  void theLibraryAndTheChannelsChangeWhileAnAiringIsUnderWay() throws Exception {
    Studio.saveAds(folder);
    Sound fresh = Sound.ad(3, 5);
    Sound dropped = Sound.ad(4, 5);
    Sound programme =
        Studio.talk(4).then(Studio.TYRES, fresh, Studio.COFFEE, dropped, Studio.song(5));
    fresh.save(folder.resolve("in/fresh take.wav"));
    Studio.BROADCAST.save(folder.resolve("monday.wav"));
    try (Bus bus = new Bus();
        Product daemon = underNohup(bus.yaml() + "channels: [{id: radio, kafka: {}}]")) {
      daemon.awaitLog("Ready at");
      bus.send("radio", programme, 0, 10);
      daemon.awaitMetric("spotwatch_triggers_total", 1);

      dropped.save(folder.resolve("ads/new/dropped.wav"));
      Product.run(
          0,
          folder,
          "templates",
          "add",
          "--config",
          "spotwatch.yaml",
          "--id",
          "../FRESH/1",
          "--advertiser",
          "=Acme",
          "in/fresh take.wav");
      Product.eventually().until(() -> daemon.metric("spotwatch_templates") == 4);
      Product.run(0, folder, "templates", "remove", "--config", "spotwatch.yaml", "coffee");
      Product.eventually().until(() -> daemon.metric("spotwatch_templates") == 3);
      Product.configure(
          folder, bus.yaml() + "channels: [{id: radio, kafka: {}}, {id: local, fiel: monday.wav}]");
      daemon.signal("HUP");
      daemon.awaitLog("did you mean \"file\"");
      Product.configure(
          folder,
          bus.yaml()
              + "channels: [{id: radio, kafka: {}}, {id: local, file: {path: monday.wav, start: 2026-02-01T00:00Z}}]");
      daemon.signal("HUP");
      daemon.awaitLog("2 channels");
      bus.send("radio", programme, 10, 40);

      List<Detection> found = bus.awaitDetections(4);
      assertThat(found)
          .extracting(Detection::channel, Detection::templateId, Detection::complete)
          .containsExactly(
              tuple("radio", "tyres", true),
              tuple("radio", "../FRESH/1", true),
              tuple("radio", "dropped", true),
              tuple("local", "tyres", false));
      assertThat(found.get(1).advertiser()).isEqualTo("=Acme");
      assertThat(
              Product.run(0, folder, "templates", "list", "--templates", "ads", "--format", "csv")
                  .out())
          .contains("../FRESH/1,5.0,spot,'=Acme,", "new/dropped.wav")
          .doesNotContain("coffee");
      assertThat(folder.resolve("ads/templates.csv")).content(UTF_8).contains("'=Acme");
      daemon.stop();
    }
  }

  /** Started this way, a process inherits an order to ignore SIGHUP. */
  private Product underNohup(String yaml) throws Exception {
    Path config = Product.configure(folder, yaml);
    return Product.launch(
        Path.of("nohup"), folder, Map.of(), Product.LAUNCHER, "run", "--config", config);
  }
}
