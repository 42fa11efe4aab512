package io.spotwatch.archive.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.match.Template;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import io.spotwatch.support.TransmissionPath;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BatchDiscoveryTest {
  private static final Sound SHOES = Sound.ad(101, 15);
  private static final Sound BANK = Sound.ad(102, 10);
  private static final Sound SOFA = Sound.ad(103, 20);
  private static final Sound PAUSE = Sound.silence(0.3);

  @TempDir Path folder;
  private long nextSeed = 500;
  private BatchDiscovery discovery;

  /** Talk that airs nowhere else. */
  private Sound talk(double seconds) {
    return Sound.speech(nextSeed++, seconds);
  }

  private List<Candidate> search(List<Template> known, Instant start, Sound... stations)
      throws Exception {
    List<Path> files = new ArrayList<>();
    for (Sound station : stations) {
      files.add(station.save(folder.resolve("s" + files.size() + ".wav")));
    }
    discovery = new BatchDiscovery(DiscoverySettings.DEFAULT, known, folder.resolve("work"));
    return Recordings.search(discovery, files, start);
  }

  private List<Candidate> spots(Sound... stations) throws Exception {
    return search(List.of(), null, stations).stream().filter(Candidate::isSpot).toList();
  }

  /** Its airings as "s0 12-27", to the nearest second. */
  private static String places(Candidate candidate) {
    return candidate.airings().stream()
        .map(
            airing ->
                airing.channel()
                    + " "
                    + Math.round(airing.startOffsetSeconds())
                    + "-"
                    + Math.round(airing.startOffsetSeconds() + airing.airtimeSeconds()))
        .sorted()
        .collect(Collectors.joining(", "));
  }

  @Test
  void anAiringThatSeemsToBeginJustBeforeItsFileIsDatedByThatFile() throws Exception {
    List<Recording> files =
        List.of(
            Recording.of(talk(90).save(folder.resolve("a.wav")), Bus.START),
            Recording.of(
                SHOES.then(talk(9)).save(folder.resolve("b.wav")), Bus.START.plusSeconds(32)));
    PastAudio past = new PastAudio(folder.resolve("work"));
    new RecordingReader(past, Tools.FFMPEG)
        .add(
            new RecordingReader.Broadcast(
                station -> "radio",
                new Playlist(List.of(), files, List.of(), null, Duration.ZERO),
                PlaybackSettings.DEFAULT,
                RecordingReader.DEAF));
    // Twelve seconds of silence lie between the files.
    long secondFile = past.chunks().iterator().next().span().from() + Span.frames(102.0);

    Instant start =
        past.markAt(new Span(secondFile - Span.frames(0.2), secondFile + Span.frames(15.0))).time();

    assertThat(start).isCloseTo(Bus.START.plusMillis(31_800), within(50, ChronoUnit.MILLIS));
  }

  @Test
  void anAdIsFoundByItsSecondAiringThroughAnotherPathAndSpeed() throws Exception {
    List<Candidate> found =
        spots(
            talk(12).then(SHOES, talk(20), BANK, talk(10)),
            TransmissionPath.band(300, 3400).carry(talk(31).then(SHOES.faster(1.02), talk(15))));

    assertThat(found).extracting(BatchDiscoveryTest::places).containsExactly("s0 12-27, s1 31-46");
    assertThat(found.get(0).airings().get(0).startOffsetSeconds()).isCloseTo(12, within(0.3));
    assertThat(Samples.toSeconds(discovery.audio(found.get(0)).length)).isCloseTo(15, within(0.5));
  }

  @Test
  void aRepeatedBreakIsSplitWhereItsAdsHaveOtherNeighbours() throws Exception {
    assertThat(
            spots(
                talk(10).then(SHOES, BANK, SOFA, talk(10)),
                talk(20).then(SHOES, BANK, SOFA, talk(10)),
                talk(5).then(BANK, talk(10))))
        .extracting(BatchDiscoveryTest::places)
        .containsExactlyInAnyOrder(
            "s0 25-35, s1 35-45, s2 5-15", "s0 10-25, s1 20-35", "s0 35-55, s1 45-65");
  }

  @Test
  void adsThatAlwaysAirTogetherAreSplitAtTheSilenceBetweenThem() throws Exception {
    Sound pair = SHOES.then(PAUSE, SOFA);

    assertThat(spots(talk(10).then(pair, talk(10)), talk(20).then(pair, talk(10))))
        .extracting(one -> Math.round(one.seconds()))
        .containsExactlyInAnyOrder(15L, 20L);
  }

  @Test
  void aBreathInAnAdIsNoBreakBetweenTwo() throws Exception {
    Sound one = Sound.music(8, 15).then(Sound.silence(0.14), SOFA);

    assertThat(spots(talk(10).then(one, talk(10)), talk(20).then(one, talk(10))))
        .extracting(found -> Math.round(found.seconds()))
        .containsExactly(35L);
  }

  @Test
  void anAdKeepsItsLogoThoughThatAlsoPrecedesAnotherAdElsewhere() throws Exception {
    Sound logo = Sound.ad(107, 2);
    Sound ad = SOFA.then(logo);

    assertThat(
            spots(
                talk(10).then(ad, BANK, talk(10), ad, talk(10)),
                talk(5).then(SHOES, logo, BANK, talk(10), ad, talk(10))))
        .extracting(BatchDiscoveryTest::places)
        .contains("s0 10-32, s0 52-74, s1 42-64");
  }

  @Test
  void versionsOfOneBodyStayApartAsRelatives() throws Exception {
    Sound north = SOFA.then(Sound.ad(104, 4)).cut(0, 24);
    Sound south = SOFA.then(Sound.ad(105, 4)).cut(0, 24);

    List<Candidate> found =
        spots(
            talk(10).then(north, talk(20), south, talk(10)),
            talk(5).then(south, talk(20), north, talk(10)));

    assertThat(found)
        .extracting(BatchDiscoveryTest::places)
        .containsExactlyInAnyOrder("s0 10-34, s1 49-73", "s0 54-78, s1 5-29");
    assertThat(found.get(0).relatives()).containsExactly(found.get(1).id());
  }

  @Test
  void aKnownAdIsLeftOutAndItsNewVersionIsItsRelative() throws Exception {
    Sound old = SOFA.then(Sound.ad(104, 4));
    Sound fresh = SOFA.then(Sound.ad(105, 4));

    List<Candidate> found =
        search(
            List.of(
                Studio.template("bank", BANK.toSamples()),
                Studio.template("sofa", old.toSamples())),
            null,
            talk(10).then(BANK, fresh, talk(10)),
            talk(5).then(BANK, talk(20), fresh, talk(10)));

    assertThat(found)
        .filteredOn(Candidate::isSpot)
        .extracting(BatchDiscoveryTest::places, Candidate::relatives)
        .containsExactly(tuple("s0 20-44, s1 35-59", List.of("sofa")));
  }

  @Test
  void anAiringAcrossTwoChunksIsWhole() throws Exception {
    int edge = (int) Chunk.LONGEST.toSeconds();

    assertThat(spots(talk(edge - 7).then(SHOES, talk(10)), talk(edge - 2).then(SHOES, talk(10))))
        .extracting(BatchDiscoveryTest::places)
        .containsExactly("s0 %d-%d, s1 %d-%d".formatted(edge - 7, edge + 8, edge - 2, edge + 13));
  }

  @Test
  void songsRerunsToneAndDeadAirAreNotAds() throws Exception {
    Sound song = Sound.music(7, 140);
    Sound bulletin = talk(150);
    Sound tone = Sound.of(30, time -> 0.1 * Math.sin(2 * Math.PI * 1000 * time));

    List<Candidate> found =
        search(
            List.of(),
            null,
            talk(10).then(song, talk(10), tone, talk(10), Sound.silence(20), bulletin, talk(5)),
            talk(5)
                .then(
                    bulletin,
                    talk(10),
                    Sound.silence(20),
                    talk(10),
                    tone,
                    talk(10),
                    song,
                    talk(5)));

    assertThat(found)
        .noneMatch(Candidate::isSpot)
        .extracting(Candidate::reason)
        .contains("too long");
  }

  @Test
  void whatTwoStationsCarryAtOneMomentIsASimulcast() throws Exception {
    Sound news = talk(30);

    assertThat(
            search(
                List.of(), Bus.START, talk(10).then(news, talk(10)), talk(12).then(news, talk(10))))
        .extracting(Candidate::reason)
        .containsExactly("a simulcast");
  }

  @Test
  void whatOpensAStationsBreaksIsAJingle() throws Exception {
    Sound jingle = Sound.ad(106, 6);
    List<Sound> parts = new ArrayList<>();
    for (Sound ad : List.of(SHOES, BANK, SOFA, SHOES, BANK, SOFA)) {
      parts.addAll(List.of(talk(25), jingle, PAUSE, ad));
    }

    List<Candidate> found = search(List.of(), null, Sound.join(parts).then(talk(10)));

    assertThat(found)
        .filteredOn(Candidate::isSpot)
        .extracting(one -> Math.round(one.seconds()))
        .containsExactlyInAnyOrder(10L, 15L, 20L);
    assertThat(found).extracting(Candidate::reason).contains("a jingle");
  }
}
