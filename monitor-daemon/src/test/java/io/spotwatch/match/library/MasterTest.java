package io.spotwatch.match.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.library.Excerpt.Finding;
import io.spotwatch.match.library.Excerpt.Kind;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Masters as they are delivered. */
class MasterTest {
  private static final Sound AD = Sound.ad(1, 15);
  private static final Sound SLATE = Sound.speech(2, 4);
  private static final Sound POP = tone(0.04).then(Sound.silence(1.96));
  private static final Sound PIPS =
      Sound.join(Collections.nCopies(3, tone(0.1).then(Sound.silence(0.9))));

  private static Sound tone(double seconds) {
    return Sound.of(seconds, time -> 0.125 * Math.sin(2 * Math.PI * 1000 * time));
  }

  private static Excerpt read(Trim trim, Sound first, Sound... rest) {
    return Master.of(Path.of("ad.wav"), first.then(rest).toSamples(), false, trim).excerpt();
  }

  private static Excerpt read(Sound first, Sound... rest) {
    return read(Trim.DETECTED, first, rest);
  }

  private static void assertIs(Excerpt excerpt, double from, double to, Kind... findings) {
    assertThat(excerpt.findings()).extracting(Finding::kind).containsExactly(findings);
    assertThat(Samples.toSeconds(excerpt.fromSample())).isCloseTo(from, within(0.06));
    assertThat(Samples.toSeconds(excerpt.toSample())).isCloseTo(to, within(0.06));
  }

  @Test
  void tonePipsAndAPopAreCut() {
    assertIs(read(tone(10), Sound.silence(3), AD), 13, 28, Kind.TONE);
    assertIs(read(tone(8), AD), 8, 23, Kind.TONE);
    assertIs(read(PIPS, AD), 3, 18, Kind.PIPS);
    assertIs(read(POP, AD), 2, 17, Kind.POP);
    assertIs(read(AD, Sound.silence(2), tone(0.04), Sound.silence(1)), 0, 15, Kind.POP);
  }

  @Test
  void aSlateIsCutWhenItLeavesASoldLength() {
    Excerpt excerpt = read(SLATE, Sound.silence(4), AD);

    assertIs(excerpt, 8, 23, Kind.SLATE);
    assertThat(excerpt.notes()).containsExactly("Cut a slate: 0.00-8.00 s");
  }

  @ParameterizedTest
  @ValueSource(strings = {"ad.wav", "ad.mp3", "ad.m4a"})
  void aWholeLeaderIsCutFromAnyFile(String name, @TempDir Path folder) throws IOException {
    Sound master =
        tone(5).then(Sound.silence(2), SLATE, Sound.silence(2), PIPS, AD, Sound.silence(3));
    Tools.ffmpeg(master.save(folder.resolve("master.wav")), "-ar 44100", folder.resolve(name));

    assertIs(
        Master.read(folder.resolve(name), Tools.FFMPEG).excerpt(),
        16,
        31,
        Kind.TONE,
        Kind.SLATE,
        Kind.PIPS,
        Kind.PADDING);
  }

  @Test
  void theRoomToneOfAVideoIsPartOfItsAdButACoverIsNoVideo(@TempDir Path folder) throws IOException {
    Random random = new Random(1);
    Sound quiet = Sound.of(11, time -> 3e-4 * random.nextGaussian()).then(SLATE.cut(0, 2));
    Path sound = quiet.save(folder.resolve("sound.wav"));
    String pictures = "-f lavfi -i color=s=32x32:d=13 ";
    Path video = Tools.ffmpeg(sound, pictures + "-c:v mpeg4", folder.resolve("ad.mp4"));
    Path covered =
        Tools.ffmpeg(
            sound,
            pictures.replace("d=13", "d=0.04")
                + "-map 0 -map 1 -c:v png -disposition:v attached_pic",
            folder.resolve("ad.flac"));

    for (Ffmpeg ffmpeg : List.of(Tools.FFMPEG, new Ffmpeg(Tools.need("ffmpeg", "ffmpeg")))) {
      assertIs(Master.read(video, ffmpeg).excerpt(), 0, 13);
      assertThat(Master.read(covered, ffmpeg).excerpt().findings())
          .extracting(Finding::kind)
          .containsExactly(Kind.PADDING);
    }
  }

  @Test
  void theMuteFramesThatAnAdBeginsWithStayPartOfIt() {
    assertIs(read(POP, Sound.silence(0.48), AD.cut(0, 14.52)), 2, 17, Kind.POP);
  }

  @Test
  void anAdThatOpensWithALineAndAPauseIsKeptAndNamed() {
    Excerpt excerpt = read(SLATE.cut(0, 2.5), Sound.silence(2.5), AD);

    assertIs(excerpt, 0, 20, Kind.POSSIBLE_SLATE);
    assertThat(excerpt.notes()).singleElement().asString().endsWith("set trimStart to 5.00");
    assertIs(read(SLATE, Sound.silence(4), AD.cut(0, 13)), 0, 21, Kind.POSSIBLE_SLATE);
  }

  @Test
  void anAdsOwnBeepIsKept() {
    assertIs(read(tone(0.3), Sound.silence(0.2), AD), 0, 15.5);
    assertIs(read(tone(0.5), Sound.silence(1), AD.cut(0, 13.5)), 0, 15, Kind.POSSIBLE_TONE);
  }

  @Test
  void aGivenTrimOverridesItsOwnEndOnly() {
    Sound master = POP.then(AD, Sound.silence(3));

    assertIs(read(new Trim(0.0, null), master), 0, 17, Kind.PADDING);
    assertIs(read(new Trim(null, 12.0), master), 2, 12, Kind.POP, Kind.GIVEN);
    assertIs(read(new Trim(3.0, 20.05), master), 3, 20, Kind.GIVEN);
  }

  @Test
  void aTrimThatCannotBeIsRefused() {
    assertThatThrownBy(() -> read(new Trim(null, 30.0), AD))
        .isInstanceOf(InputException.class)
        .hasMessageContaining("ad.wav: trimEnd is 30.00 s, but the file lasts 15.00 s");
    assertThatThrownBy(() -> read(new Trim(8.0, 2.0), AD))
        .hasMessageContaining("positions from the file's beginning");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "8|8",
        "8.5|8.5",
        "8,5|8.5",
        ".5|0.5",
        "8.5 s|8.5",
        "1:08.5|68.5",
        "00:01:08,5|68.5"
      })
  void positionsAreReadAsPeopleWriteThem(String text, double seconds) {
    assertThat(Trim.parseSeconds(text)).isEqualTo(seconds);
  }

  @ParameterizedTest
  @ValueSource(strings = {"-1", "soon", "1:75", "00:00:08:12", "8 ms", "1e3"})
  void otherPositionsAreRefused(String text) {
    assertThatThrownBy(() -> Trim.parseSeconds(text)).hasMessageContaining("in seconds");
  }
}
