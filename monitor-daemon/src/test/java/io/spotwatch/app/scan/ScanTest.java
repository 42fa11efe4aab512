package io.spotwatch.app.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.app.config.Values;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ScanTest {
  @TempDir Path folder;
  private final List<String> warnings = new CopyOnWriteArrayList<>();
  private final List<Detection> found = new ArrayList<>();

  @BeforeEach
  void saveAds() throws IOException {
    Studio.saveAds(folder);
  }

  private Scan.Outcome scan(String name, String start, boolean isLogger, boolean isStored)
      throws Exception {
    Recordings recordings =
        new Recordings(
            List.of(folder.resolve(name)),
            start == null ? null : Values.stamp(start),
            null,
            isLogger,
            null,
            TrackChoice.MAIN,
            false,
            null);
    Scan.Request request =
        new Scan.Request(
            recordings,
            folder.resolve("ads"),
            folder.resolve("cache"),
            Conventions.in(ZoneOffset.UTC),
            Profile.LINE,
            null,
            2,
            isStored ? folder.resolve("data") : null,
            null);
    found.clear();
    try (Scan scan = new Scan(request, warnings::add, Clock.SYSTEM)) {
      return scan.run(found::addAll);
    }
  }

  /** The first ad runs from one file into the next. */
  private void saveLog() throws IOException {
    for (int[] part : new int[][] {{0, 7}, {7, 30}}) {
      Path file =
          Studio.BROADCAST
              .cut(part[0], part[1])
              .save(folder.resolve("logs/radio_2026-01-05_06-00-0" + part[0] + ".wav"));
      Files.setLastModifiedTime(file, FileTime.from(Bus.START.plusSeconds(part[1])));
    }
  }

  @Test
  void aFoldersFilesAreChannelsInOrderAndOneThatIsNoAudioCostsOnlyItself() throws Exception {
    Studio.BROADCAST.save(folder.resolve("in/b.wav"));
    Studio.talk(2).then(Studio.TYRES).save(folder.resolve("in/a.wav"));
    Files.writeString(folder.resolve("in/c.wav"), "");

    assertThat(scan("in", null, false, false)).isEqualTo(Scan.Outcome.FILES_LEFT_OUT);

    assertThat(found)
        .extracting(one -> one.channel() + " " + one.templateId())
        .containsExactly("a tyres", "b coffee", "b tyres");
    assertThat(warnings).singleElement().asString().contains("c.wav");
  }

  @Test
  void aLoggersFilesAreOneBroadcastAndAreSearchedOnce() throws Exception {
    saveLog();

    assertThat(scan("logs", null, true, true)).isEqualTo(Scan.Outcome.WHOLE);
    Studio.assertIsTheBroadcast(found);
    scan("logs", null, true, true);

    assertThat(found).isEmpty();
    assertThat(warnings).singleElement().asString().contains("searched for these ads before: 2");
  }

  @Test
  void aRefusalToCountAFileTwiceLeavesTheDataFolderFreeAndAsItWas() throws Exception {
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    scan("radio.wav", "2026-01-05T06:00:00Z", false, true);

    assertThatThrownBy(() -> scan("radio.wav", "2026-01-05T07:00:00Z", false, true))
        .hasMessageContaining("would count twice");

    scan("radio.wav", "2026-01-05T06:00:00Z", false, true);
    try (StoreReader stored = new StoreReader(StoreSettings.in(folder.resolve("data")))) {
      Studio.assertIsTheBroadcast(Stores.counted(stored.airings(), "radio"));
    }
  }

  @Test
  void requestsThatWouldMisdateAiringsAreRefused() throws IOException {
    saveLog();

    assertThatThrownBy(() -> scan("logs", null, false, true))
        .hasMessageContaining("--data needs --start");
    assertThatThrownBy(() -> scan("logs", "2026-01-05T06:00:00Z", true, false))
        .hasMessageContaining("leave out --start");
    assertThatThrownBy(() -> scan("logs", "2026-01-05T06:00:00Z", false, true))
        .hasMessageContaining("whose names give several");
  }
}
