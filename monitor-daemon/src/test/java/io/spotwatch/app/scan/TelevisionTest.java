package io.spotwatch.app.scan;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.config.Values;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.EvidenceRetention;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.match.Profile;
import io.spotwatch.match.library.Master;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Scratch;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import io.spotwatch.support.Tv;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TelevisionTest {
  private static final String ON_AIR =
      "scale=352:216,pad=352:288:0:36,fps=50,drawbox=300:10:30:20:red:fill,drawbox=0:236:352:16:blue:fill,interlace";

  private static final Path CACHE = Scratch.folder();

  @TempDir Path folder;
  private final List<String> warnings = new CopyOnWriteArrayList<>();

  @BeforeEach
  void saveAds() throws IOException {
    Tv.saveAds(folder);
  }

  private List<Detection> scan(Path file, TrackChoice choice, boolean isStored) throws Exception {
    boolean isLogger = Files.isDirectory(file);
    Recordings recordings =
        new Recordings(
            List.of(file),
            isLogger ? null : Values.stamp(Bus.START.toString()),
            null,
            isLogger,
            null,
            choice,
            false,
            null);
    List<Detection> found = new ArrayList<>();
    try (Scan scan =
        new Scan(
            new Scan.Request(
                recordings,
                folder.resolve("ads"),
                CACHE,
                Conventions.in(ZoneOffset.UTC),
                Profile.LINE,
                null,
                2,
                isStored ? folder.resolve("data") : null,
                null),
            warnings::add,
            Clock.SYSTEM)) {
      assertThat(scan.run(found::addAll)).as("%s", warnings).isEqualTo(Scan.Outcome.WHOLE);
    }
    return EventSchema.detections(found.stream().map(Json::write));
  }

  private Detection only(Path file, boolean isStored) throws Exception {
    List<Detection> found = scan(file, TrackChoice.MAIN, isStored);
    assertThat(found).hasSize(1);
    return found.get(0);
  }

  private StoredObject clipOf(Detection found) {
    try (StoreReader store = new StoreReader(StoreSettings.in(folder.resolve("data")))) {
      return store.airings().find(found.id()).orElseThrow().evidence();
    }
  }

  private void assertStillsAreOfTheirMoments(Detection found) throws IOException {
    StoredObject clip = clipOf(found);
    assertThat(found.evidence().stills()).hasSizeBetween(3, 4);
    for (Evidence.Still still : found.evidence().stills()) {
      for (Evidence picture : List.of(still.onAir(), still.masters().get(found.templateId()))) {
        assertThat(Tv.secondsOf(clip.picture(picture).bytes()))
            .isCloseTo(still.templateSeconds() % 2, within(0.08));
      }
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"a", "b"})
  void thePicturesTellTheVersionThroughALetterboxALogoAndATicker(String version) throws Exception {
    Detection found =
        only(Tv.broadcast(version, 4, ON_AIR, Tv.MPEG2, folder.resolve("tv.ts")), false);

    assertThat(found.templateId()).isEqualTo("sofa-" + version);
    assertThat(found.alternatives()).isEmpty();
    assertThat(found.ruledOut()).hasSize(1).doesNotContain(found.templateId());
    assertThat(found.confidence()).isGreaterThan(0.9);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "c|null|fit none",
        "b|drawbox=100:190:200:60:blue:fill|",
        "b|drawbox=t=fill:c=gray|"
      })
  void aVersionThatIsUnknownCoveredOrNotShownStaysAmbiguous(
      String version, String filters, String reason) throws Exception {
    Detection found =
        only(Tv.broadcast(version, 4, filters, Tv.MPEG2, folder.resolve("tv.ts")), false);

    assertThat(found.alternatives()).hasSize(1);
    assertThat(found.pictures().reason()).contains(Objects.toString(reason, "they "));
  }

  @Test
  void stillsShowEachPlaceWhereVersionsDifferAndACopyWithNoPicturesLeavesADoubt() throws Exception {
    Tools.ffmpeg(
        Tv.master("b"),
        "-vf drawbox=400:100:60:60:black:fill:enable='between(t,0.3,1.5)' -c:a copy -preset ultrafast",
        folder.resolve("ads/sofa-b.mp4"));
    Tools.ffmpeg(Tv.master("a"), "-vn", folder.resolve("ads/sofa-radio.wav"));

    Detection found = only(Tv.broadcast("a", 4, "null", Tv.MPEG2, folder.resolve("tv.ts")), true);

    assertThat(found.evidence().stills())
        .filteredOn(still -> still.masters().size() == 2)
        .extracting(still -> still.templateSeconds() < 2)
        .containsExactly(true, false);
    assertThat(found.alternatives()).containsExactly("sofa-radio");
    assertThat(found.pictures().reason()).contains("is no video");
  }

  @Test
  void aVersionWithALongerLeaderIsTimedFromItsOwnStart() throws Exception {
    Tools.ffmpeg(
        Tv.master("b"),
        "-vf tpad=start_duration=0.6 -af adelay=600 -preset ultrafast",
        folder.resolve("ads/sofa-b.mp4"));

    Detection found = only(Tv.broadcast("b", 4, "null", Tv.MPEG2, folder.resolve("tv.ts")), true);

    assertThat(found.templateId()).isEqualTo("sofa-b");
    assertThat(Bus.secondsAfterStart(found.end())).isCloseTo(10, within(0.1));
    assertThat(found.alternatives()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "tv.ts," + Tv.MPEG2,
    "tv.mp4,-preset ultrafast -bf 2 -g 100",
    "tv.mkv,-preset ultrafast -c:a flac",
    "tv.mpg,-q:v 5 -ar 48000"
  })
  void stillsShowTheMomentsThatTheyNameAndGoWithTheirClip(String name, String options)
      throws Exception {
    Detection found = only(Tv.broadcast("b", 4, "null", options, folder.resolve(name)), true);

    assertStillsAreOfTheirMoments(found);
    assertThat(Digests.of(clipOf(found).bytes())).isEqualTo(found.evidence().sha256());
    try (Store store = Stores.open(folder.resolve("data"))) {
      assertThat(
              store.expireEvidence(
                  new EvidenceRetention(Duration.ofDays(1), found.evidence().bytes()),
                  Instant.now()))
          .isOne();
    }
    try (Stream<Path> left = Files.walk(folder.resolve("data/evidence"))) {
      assertThat(left.filter(Files::isRegularFile)).isEmpty();
    }
  }

  @Test
  void stillsKeepTheirPlacesWhereALoggersFilesOverlapAndTheirClocksBeginAgain() throws Exception {
    Path whole =
        Tv.broadcast("a", 8, "null", "-preset ultrafast -c:a flac", folder.resolve("whole.mkv"));
    Tools.ffmpeg(whole, "-t 11 " + Tv.MPEG2, folder.resolve("logger/tv_20260105_060000.ts"));
    Tools.ffmpeg(whole, "-ss 7 " + Tv.MPEG2, folder.resolve("logger/tv_20260105_060007.ts"));
    for (java.io.File file : folder.resolve("logger").toFile().listFiles()) {
      assertThat(file.setLastModified(Bus.START.plusSeconds(20).toEpochMilli())).isTrue();
    }

    Detection found = only(folder.resolve("logger"), true);

    assertThat(found.templateId()).isEqualTo("sofa-a");
    assertStillsAreOfTheirMoments(found);
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void scrambledOrDamagedPicturesLeaveTheSoundsResultAsItWas(boolean isScrambled) throws Exception {
    Path file = Tv.broadcast("b", 4, "null", Tv.MPEG2, folder.resolve("tv.ts"));
    Detection heard = only(Tools.ffmpeg(file, "-vn -c copy", folder.resolve("radio/tv.ts")), false);
    Random random = new Random(1);
    Tv.spoilPictures(
        file,
        packet -> {
          packet.put(3, (byte) (packet.get(3) | (isScrambled ? 0x80 : 0)));
          IntStream.range(isScrambled ? 12 : 60, 188)
              .forEach(at -> packet.put(at, (byte) random.nextInt()));
          packet.put(isScrambled ? 4 : 187, (packet.get(3) & 0x20) == 0 ? 1 : packet.get(4));
        });

    Detection found = only(file, true);

    assertThat(found)
        .usingRecursiveComparison()
        .comparingOnlyFields(
            "templateId", "alternatives", "airtimeSeconds", "complete", "confidence")
        .isEqualTo(heard);
    assertThat(found.pictures().seen()).isFalse();
    assertThat(found.evidence().pictures()).isEmpty();
    assertThat(warnings).isEmpty();
  }

  @Test
  void eachProgrammeOfAMultiplexIsAChannelWithItsOwnTimes() throws Exception {
    Path one = Tv.broadcast("a", 4, "null", Tv.MPEG2, folder.resolve("one.ts"));
    Path late = Tv.broadcast("b", 3, "null", Tv.MPEG2, folder.resolve("late.ts"));
    Path radio =
        Studio.song(7).then(Studio.COFFEE, Studio.talk(4)).save(folder.resolve("radio.wav"));
    Path multiplex =
        Tools.ffmpeg(
            one,
            "-itsoffset 6 -i "
                + late
                + " -i "
                + radio
                + " -map 0 -map 1 -map 2 -c copy -c:a:2 mp2"
                + " -program title=Eins:program_num=7:st=0:st=1 -program title=Später:program_num=9:st=2:st=3 -program title=Eins:program_num=11:st=4",
            folder.resolve("mux.ts"));

    assertThat(scan(multiplex, new TrackChoice(TrackChoice.EVERY_PROGRAM, null, null), true))
        .extracting(
            Detection::channel,
            Detection::templateId,
            found -> found.alternatives().size(),
            found -> Math.round(found.startOffsetSeconds()))
        .containsExactly(
            tuple("Eins-7", "sofa-a", 0, 4L),
            tuple("Später", "sofa-b", 0, 9L),
            tuple("Eins-11", "sofa-a", 1, 7L));
  }

  @Test
  void aMuteSpotIsRefused() throws IOException {
    Path trackless = Tools.ffmpeg(Tv.master("a"), "-an -c copy", folder.resolve("trackless.mp4"));
    Path silent =
        Tools.ffmpeg(Tv.master("a"), "-af volume=0 -c:v copy", folder.resolve("silent.mp4"));

    for (Path mute : List.of(trackless, silent)) {
      assertThatThrownBy(() -> Master.read(mute, Tools.FFMPEG))
          .hasMessageStartingWith(mute + ": ")
          .hasMessageContaining("ads are found by their sound");
    }
  }
}
