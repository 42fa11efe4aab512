package io.spotwatch.app.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.support.Product;
import io.spotwatch.support.Released;
import io.spotwatch.support.Tools;
import io.spotwatch.web.Stations;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsoleStationsTest {
  @TempDir Path folder;
  private List<String> running = List.of();

  private ConsoleStations start(String channels) throws Exception {
    Config config = ConfigLoader.load(Product.configure(folder, "channels: " + channels));
    ConsoleStations stations =
        new ConsoleStations(
            config,
            Tools.FFMPEG,
            "heard"::equals,
            wanted -> running = wanted.stream().map(ChannelConfig::id).toList(),
            Clock.SYSTEM);
    stations.useConfigured(config.channels());
    return stations;
  }

  @Test
  void aReleasedStationIsStillPausedAndCanBeResumed() throws Exception {
    Released.copy("version-3/console", folder.resolve("data"));
    ConsoleStations stations = start("[]");

    assertThat(stations.list())
        .containsExactly(
            new Stations.Station(
                "west", "http://***@127.0.0.1:9/live", "America/Denver", true, true));
    assertThat(running).isEmpty();
    stations.setPaused("west", false);
    start("[]");
    assertThat(running).containsExactly("west");
  }

  @Test
  void theFilesChannelsCannotBeChangedOrShadowed() throws Exception {
    start("[]").add(Map.of("id", "radio", "url", "http://127.0.0.1:9/${HOME}"));
    ConsoleStations stations = start("[{id: radio, file: a.wav}]");

    assertThat(running).containsExactly("radio");
    assertThatThrownBy(() -> stations.remove("radio")).hasMessageContaining("configuration file");
    assertThatThrownBy(() -> stations.add(Map.of("id", "heard", "url", "http://127.0.0.1:9/")))
        .isInstanceOf(ConflictException.class);
    assertThatThrownBy(() -> stations.add(Map.of("id", "x", "url", "file:///etc/hosts")))
        .hasMessageContaining("begins with one of");
    assertThatThrownBy(
            () -> stations.add(Map.of("id", "x", "url", "http://127.0.0.1:9/", "zone", "UTC")))
        .hasMessageContaining("did you mean \"timeZone\"");
  }
}
