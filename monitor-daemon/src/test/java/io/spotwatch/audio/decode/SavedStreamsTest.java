package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.ingest.logger.FoundFile;
import io.spotwatch.support.Air;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Cut;
import io.spotwatch.support.Findings;
import io.spotwatch.support.Listener;
import io.spotwatch.support.Packager;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Streams as rippers and downloaders save them. */
class SavedStreamsTest {
  /** Coffee at 30 s. */
  private static final Sound WITH_AD = Studio.talk(30).then(Studio.COFFEE, Studio.song(4));

  @TempDir Path folder;

  private Path save(String name, byte[]... parts) throws IOException {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    Stream.of(parts).forEach(whole::writeBytes);
    return Files.write(folder.resolve(name), whole.toByteArray());
  }

  private Path save(Packager packager) throws IOException {
    for (Packager.Slot slot : packager.slots()) {
      for (Cut.Piece piece :
          slot.init() == null ? List.of(slot.piece()) : List.of(slot.piece(), slot.init())) {
        save(piece.name(), piece.bytes());
      }
    }
    return Files.writeString(folder.resolve("saved.m3u8"), packager.window(99).playlist(99_999));
  }

  private static byte[] transportStream(Sound sound, double clockSeconds) {
    return Air.encode(sound, "-ar 48000 -c:a mp2 -output_ts_offset " + clockSeconds, "ts");
  }

  private static void assertFound(Findings found, String id, Double... starts) {
    assertThat(found.airings())
        .as("%s", found)
        .zipSatisfy(
            List.of(starts),
            (heard, start) -> {
              assertThat(heard.id() + " " + heard.complete()).isEqualTo(id + " true");
              assertThat(heard.startSeconds()).isCloseTo(start, within(0.15));
            });
  }

  /** The programme's clock is at 620 s when the ad begins, and then runs on or waits. */
  @ParameterizedTest
  @CsvSource({
    "0,626,BUNDLED",
    "900,626,BUNDLED",
    "0,620,BUNDLED",
    "900,620,BUNDLED",
    "0,626,INSTALLED"
  })
  void anAdThatIsStitchedInWithItsOwnClockMovesNothing(double own, double resumed, Backend backend)
      throws IOException {
    Path file =
        save(
            "saved.ts",
            transportStream(Studio.talk(20), 600),
            transportStream(Studio.COFFEE, own),
            transportStream(Studio.song(10).then(Studio.COFFEE, Studio.talk(3)), resumed));

    Findings found = Findings.of(file, backend);

    assertFound(found, "coffee", 20.0, 36.0);
    assertThat(found.missingSeconds()).isZero();
  }

  @ParameterizedTest
  @CsvSource({"aac,8192,0", "mp3,16000,0", "mp3,5000,0", "aac,16000,30000"})
  void titlesThatWereLeftInAreTakenOut(String extension, int interval, int cutBytes)
      throws IOException {
    byte[] stream =
        Air.encode(
            WITH_AD,
            "-ar 44100 -ac 2 -b:a 128k -aac_coder fast -write_xing 0 -id3v2_version 0",
            extension);
    ByteArrayOutputStream dump = new ByteArrayOutputStream();
    for (int at = 0; at < stream.length; at += interval) {
      dump.write(stream, at, Math.min(interval, stream.length - at));
      dump.writeBytes(
          at / interval % 50 == 0
              ? Arrays.copyOf("\2StreamTitle='A - B';".getBytes(US_ASCII), 33)
              : new byte[1]);
    }
    Path file = save("dump", Arrays.copyOfRange(dump.toByteArray(), cutBytes, dump.size()));
    Path clean =
        save("clean", Arrays.copyOfRange(stream, Math.max(0, cutBytes - 33), stream.length));

    Findings found = Findings.of(file, Backend.BUNDLED);

    assertFound(
        found, "coffee", Findings.of(clean, Backend.BUNDLED).airings().get(0).startSeconds());
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void anOggChainIsSearchedToItsEndWhateverItsLinksHold(Backend backend) throws IOException {
    Path file =
        save(
            "dump.ogg",
            Air.encode(WITH_AD.cut(0, 5), "-ar 44100 -c:a libvorbis", "ogg"),
            Air.encode(WITH_AD.cut(5, 20), "-c:a libopus", "ogg"),
            Air.encode(WITH_AD.cut(20, 40), "-ar 48000 -ac 2 -c:a libvorbis", "ogg"));

    Findings found = Findings.of(file, backend);

    assertFound(found, "coffee", 30.0);
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aScrambledTransportStreamIsCalledThat(Backend backend) throws IOException {
    byte[] stream = transportStream(WITH_AD, 0);
    Random random = new Random(1);
    for (int at = 0; at < stream.length; at += 188) {
      if ((stream[at + 1] & 0x1F) == 1 && stream[at + 2] == 0) {
        stream[at + 3] |= (byte) 0x80;
        for (int i = (stream[at + 3] & 0x20) == 0 ? 4 : 5 + (stream[at + 4] & 0xFF); i < 188; i++) {
          stream[at + i] = (byte) random.nextInt();
        }
      }
    }

    assertThat(Findings.of(save("pay.ts", stream), backend).messages())
        .singleElement()
        .asString()
        .contains("error: ", "pay.ts: its sound is scrambled");
  }

  @ParameterizedTest
  @CsvSource({"TS,BUNDLED", "FMP4,BUNDLED", "PACKED,BUNDLED", "FMP4,INSTALLED"})
  void aFinishedPlaylistIsOneRecordingWithItsSplicesAndHoles(Cut.Kind kind, Backend backend)
      throws IOException {
    Packager packager = new Packager().air(Air.talk(kind), 0, 3).splice().air(Air.ad(kind));
    Path playlist = save(packager.splice().air(Air.programme(kind), 5, 11).end());
    Files.delete(folder.resolve(Air.talk(kind).pieces().get(1).name()));

    Findings found = Findings.of(playlist, backend);

    assertFound(found, "tyres", 18.05, 48.1);
    assertThat(found.messages())
        .satisfiesExactly(
            cause -> assertThat(cause).contains("talk-1", "which is not in its folder"),
            place -> assertThat(place).contains("6.0 s of audio are missing at 0:00:06"));
  }

  @ParameterizedTest
  @CsvSource({"FMP4,9000", "TS,0"})
  void aSegmentThatIsCutShortCostsOnlyItsOwnTime(Cut.Kind kind, int keptBytes) throws IOException {
    Path playlist = save(new Packager().air(Air.programme(kind), 0, 11).end());
    Cut.Piece piece = Air.programme(kind).pieces().get(2);
    save(piece.name(), Arrays.copyOf(piece.bytes(), keptBytes));

    Findings found = Findings.of(playlist, Backend.BUNDLED);

    assertFound(found, "tyres", 48.05);
    assertThat(found.missingSeconds()).isCloseTo(6, within(0.1));
  }

  @ParameterizedTest
  @CsvSource({"false,false", "true,false", "false,true", "true,true"})
  void segmentsThatAreListedAgainAreHeardOnce(boolean isSpliced, boolean isDated)
      throws IOException {
    Packager packager = new Packager().dated(at -> isDated ? Listener.timeAt(at) : null);
    packager.air(Air.programme(Cut.Kind.TS), 0, 11);
    Path playlist = save((isSpliced ? packager.splice() : packager).replay(4).end());

    assertFound(Findings.of(playlist, Backend.BUNDLED), "tyres", 48.0);
  }

  @Test
  void aSplicedAdThatIsListedAgainCountsByItsDates() throws IOException {
    Cut ad = Air.ad(Cut.Kind.TS);
    Packager packager = new Packager().dated(Listener::timeAt).air(Air.talk(Cut.Kind.TS), 0, 2);
    packager.splice().air(ad).splice().air(ad).replay(ad.pieces().size());
    double second = packager.slots().get(2 + ad.pieces().size()).airedAt();

    assertFound(Findings.of(save(packager.end()), Backend.BUNDLED), "tyres", 12.05, second);
  }

  @Test
  void anUndatedAdThatIsSplicedInTwiceInARowCountsTwice() throws IOException {
    Cut ad = Air.ad(Cut.Kind.TS);
    Packager packager = new Packager().air(Air.talk(Cut.Kind.TS), 0, 2).splice().air(ad);
    double second = packager.seconds();

    assertFound(
        Findings.of(save(packager.splice().air(ad).end()), Backend.BUNDLED),
        "tyres",
        12.05,
        second);
  }

  @Test
  void datesThatBeginLateStillGiveTheStart() throws IOException {
    Packager packager = new Packager().dated(at -> at < 10 ? null : Listener.timeAt(at));
    Path playlist = save(packager.air(Air.talk(Cut.Kind.TS), 0, 4).end());

    assertThat(SavedPlaylist.startOf(playlist, TrackChoice.MAIN).orElseThrow())
        .isCloseTo(Bus.START, within(1, ChronoUnit.MILLIS));
  }

  @Test
  void aDumpThatKeptItsResponsesHeaderIsRead() throws IOException {
    byte[] stream =
        Air.encode(WITH_AD, "-ar 44100 -b:a 128k -write_xing 0 -id3v2_version 0", "mp3");
    ByteArrayOutputStream dump = new ByteArrayOutputStream();
    dump.writeBytes("ICY 200 OK\r\nicy-metaint:7000\r\n\r\n".getBytes(US_ASCII));
    for (int at = 0; at < stream.length; at += 7000) {
      dump.write(stream, at, Math.min(7000, stream.length - at));
      dump.writeBytes(Arrays.copyOf("\2StreamTitle='A - B';".getBytes(US_ASCII), 33));
    }

    assertFound(Findings.of(save("dump", dump.toByteArray()), Backend.BUNDLED), "coffee", 30.03);
  }

  @Test
  void aStreamThatTurnsScrambledSaysSo() throws IOException {
    byte[] stream = transportStream(WITH_AD, 0);
    for (int at = stream.length / 376 * 188; at < stream.length; at += 188) {
      stream[at + 3] |= (byte) 0x80;
      Arrays.fill(stream, at + 4, at + 188, (byte) 0x55);
    }

    assertThat(Findings.of(save("pay.ts", stream), Backend.BUNDLED).messages())
        .anyMatch(message -> message.contains("a part of its sound is scrambled"));
  }

  @ParameterizedTest
  @ValueSource(ints = {30, 7200})
  void aPlaylistsDatesGiveItsStartAndItsGaps(int gapSeconds) throws IOException {
    Packager packager = new Packager().dated(Listener::timeAt).air(Air.talk(Cut.Kind.TS), 0, 2);
    Path playlist = save(packager.lose(gapSeconds).air(Air.programme(Cut.Kind.TS), 7, 11));

    Findings found = Findings.of(playlist, Backend.BUNDLED);

    assertFound(found, "tyres", 18.0 + gapSeconds);
    assertThat(found.messages())
        .anyMatch(message -> message.contains("the playlist is not finished"));
    assertThat(SavedPlaylist.startOf(playlist, TrackChoice.MAIN)).contains(Bus.START);
  }

  @Test
  void inAFolderAMasterStandsForAllThatItNames() throws IOException {
    Path wav = WITH_AD.save(folder.resolve("other.wav"));
    Files.write(folder.resolve("key"), new byte[16]);
    Path keyInfo = Files.writeString(folder.resolve("key.txt"), "../key\n" + folder.resolve("key"));
    Tools.ffmpeg(
        wav,
        "-aac_coder fast -hls_list_size 0 -hls_key_info_file " + keyInfo,
        folder.resolve("low/index.m3u8"));
    Path master =
        Files.writeString(
            folder.resolve("master.m3u8"),
            "\uFEFF#EXTM3U\r\n#EXT-X-STREAM-INF:BANDWIDTH=9\r\nunsaved.m3u8\r\n#EXT-X-STREAM-INF:BANDWIDTH=99\r\nlow/index.m3u8\r\n");

    assertFound(Findings.of(master, Backend.BUNDLED), "coffee", 30.05);
    assertThat(FoundFile.withPlaylistsIn(folder, new ArrayList<>(), new ArrayList<>()))
        .extracting(FoundFile::path)
        .containsExactly(master, wav);
  }

  @Test
  void aPlaylistNamesNothingOutsideItsFolderAndIsNoAd() throws IOException {
    Path playlist = save(new Packager().air(Air.ad(Cut.Kind.TS)).end());
    Path below = Files.createDirectories(folder.resolve("below")).resolve("escape.m3u8");
    Files.writeString(below, Files.readString(playlist).replace("ad-", "../ad-"));

    assertThat(Findings.of(below, Backend.BUNDLED).messages())
        .singleElement()
        .asString()
        .contains("error: ", "which is not in its folder");
    assertThatThrownBy(
            () -> AudioFile.readAll(playlist, Tools.FFMPEG, Duration.ofMinutes(1), Duration.ZERO))
        .hasMessageContaining("this is a playlist, not audio");
  }
}
