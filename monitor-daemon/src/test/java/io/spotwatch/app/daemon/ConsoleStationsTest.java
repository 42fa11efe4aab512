package io.spotwatch.app.daemon;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.config.ConfigLoader;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.Store;
import io.spotwatch.support.Product;
import io.spotwatch.support.Released;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Tools;
import io.spotwatch.web.Stations;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ConsoleStationsTest {
  @TempDir Path folder;
  private List<String> running = List.of();

  private Store store;

  @AfterEach
  void close() {
    Optional.ofNullable(store).ifPresent(Store::close);
  }

  private ConsoleStations start(String channels) throws Exception {
    close();
    store = Stores.open(folder.resolve("data"));
    Config config = ConfigLoader.load(Product.configure(folder, "channels: " + channels));
    ConsoleStations stations =
        new ConsoleStations(
            config,
            store,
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
                "west",
                "http://***@127.0.0.1:9/live",
                "America/Denver",
                true,
                true,
                Map.of("timeZone", "America/Denver"),
                List.of()));
    assertThat(running).isEmpty();
    stations.edit("west", Map.of(), false, "desk");
    start("[]");
    assertThat(running).containsExactly("west");
  }

  @Test
  void theFilesChannelsCannotBeChangedOrShadowed() throws Exception {
    start("[]").add(Map.of("id", "radio", "url", "http://127.0.0.1:9/${HOME}"), false, "desk");
    ConsoleStations stations = start("[{id: radio, file: a.wav}]");

    assertThat(running).containsExactly("radio");
    assertThatThrownBy(() -> stations.remove("radio", "desk"))
        .hasMessageContaining("configuration file");
    assertThatThrownBy(
            () -> stations.add(Map.of("id", "heard", "url", "http://127.0.0.1:9/"), false, "desk"))
        .isInstanceOf(ConflictException.class);
    assertThatThrownBy(
            () -> stations.add(Map.of("id", "x", "url", "file:///etc/hosts"), false, "desk"))
        .hasMessageContaining("begins with one of");
    assertThatThrownBy(
            () ->
                stations.add(
                    Map.of("id", "x", "url", "http://127.0.0.1:9/", "zone", "UTC"), false, "desk"))
        .hasMessageContaining("did you mean \"timeZone\"");
  }

  @Test
  void aStationKeepsItsZoneAndHistoryThroughANewAddressAndARemoval() throws Exception {
    ConsoleStations stations = start("[]");
    stations.add(
        Map.of("id", "west", "url", "http://me:secret@127.0.0.1:9/a", "timeZone", "America/Denver"),
        false,
        "ann");
    store.timeZones().use(null, Set.of("west"), Map.of("west", ZoneId.of("America/Denver")));

    assertThat(
            stations
                .edit("west", Map.of("url", "http://me:secret@127.0.0.1:9/b"), null, "bob")
                .timeZone())
        .isEqualTo("America/Denver");
    assertThatThrownBy(() -> stations.edit("west", Map.of("url", "file:///etc/hosts"), null, "bob"))
        .hasMessageContaining("begins with one of");
    stations.remove("west", "bob");
    assertThat(start("[]").list()).isEmpty();
    Stations.Station again =
        start("[]").add(Map.of("id", "west", "url", "http://127.0.0.1:9/c"), false, "ann");

    assertThat(again.timeZone()).isEqualTo("America/Denver");
    assertThat(again.history())
        .extracting(change -> change.by() + " " + change.what())
        .containsExactly(
            "ann added, at http://127.0.0.1:9/c",
            "bob removed",
            "bob address set to http://***@127.0.0.1:9/b",
            "ann added, at http://***@127.0.0.1:9/a");
  }
}
