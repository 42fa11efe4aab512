package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Findings;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Recordings as tuners, loggers and stream rippers leave them, through either ffmpeg. */
class UnusualRecordingsTest {
  /** Coffee at 30 s. */
  private static final Sound WITH_AD = Studio.talk(30).then(Studio.COFFEE, Studio.song(4));

  private static final Sound WITHOUT = Studio.song(40);

  @TempDir Path folder;

  private byte[] encode(Sound sound, String options, String extension) throws IOException {
    Path wav = sound.save(folder.resolve("source.wav"));
    return Files.readAllBytes(Tools.ffmpeg(wav, options, folder.resolve("coded." + extension)));
  }

  private Path save(String name, byte[]... parts) throws IOException {
    ByteArrayOutputStream whole = new ByteArrayOutputStream();
    Stream.of(parts).forEach(whole::writeBytes);
    return Files.write(folder.resolve(name), whole.toByteArray());
  }

  /** Input 0 has no ad, and input 1 has. */
  private Path mux(String options, String name) throws IOException {
    Path second = WITH_AD.save(folder.resolve("second.wav"));
    return Tools.ffmpeg(
        WITHOUT.save(folder.resolve("first.wav")),
        "-i " + second + " " + options,
        folder.resolve(name));
  }

  private static FileOptions choosing(Integer program, String language, Integer number) {
    return new FileOptions(new TrackChoice(program, language, number), null);
  }

  @ParameterizedTest
  @EnumSource
  void aDumpThatChangesRateAndLayoutKeepsItsTimes(Backend backend) throws IOException {
    Path dump =
        save(
            "dump.aac",
            encode(WITH_AD.cut(0, 5), "-ar 44100 -aac_coder fast", "aac"),
            encode(WITH_AD.cut(5, 40), "-ar 48000 -ac 2 -aac_coder fast", "aac"));

    Findings found = Findings.of(dump, backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aLongLossOfSignalIsMeasuredNamedAndNotHeard(Backend backend) throws IOException {
    byte[] stream = encode(WITH_AD, "-ar 48000 -c:a mp2 -b:a 192k", "ts");
    int second = stream.length / 188 / 40 * 188;
    Path file =
        save(
            "tuner.ts",
            Arrays.copyOf(stream, 5 * second),
            Arrays.copyOfRange(stream, 20 * second, stream.length));

    Findings found = Findings.of(file, backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.missingSeconds()).isCloseTo(15, within(0.5));
    assertThat(found.messages())
        .singleElement()
        .asString()
        .containsPattern("tuner.ts: 1[45].\\d s of audio are missing at 0:00:0[45]");
  }

  @ParameterizedTest
  @EnumSource
  void timestampsThatBeginAgainAfter26HoursAreNoJump(Backend backend) throws IOException {
    Path file =
        save("night.ts", encode(WITH_AD, "-ar 48000 -c:a mp2 -output_ts_offset 95430", "ts"));

    Findings found = Findings.of(file, backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void oneWildTimestampMovesNothing(Backend backend) throws IOException {
    byte[] stream = encode(WITH_AD, "-ar 48000 -c:a mp2", "ts");
    int header = new String(stream, ISO_8859_1).indexOf("\0\0\1\u00c0", stream.length / 3);
    stream[header + 10] ^= 0x04;

    Findings found = Findings.of(save("tuner.ts", stream), backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.missingSeconds()).isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aTrackIsFollowedToItsNewPid(Backend backend) throws IOException {
    Path file =
        save(
            "tuner.ts",
            encode(WITH_AD.cut(0, 21.6), "-ar 48000 -c:a mp2", "ts"),
            encode(
                WITH_AD.cut(21.6, 40),
                "-ar 48000 -c:a mp2 -streamid 0:700 -tables_version 1 -output_ts_offset 21.6",
                "ts"));

    Findings found = Findings.of(file, backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void aDumpThatBeginsInMidFrameAndHoldsTaggedFilesIsNotCalledDamaged(Backend backend)
      throws IOException {
    String options = "-ar 48000 -b:a 64k -write_xing 0 -compression_level 9";
    byte[] first = encode(WITH_AD.cut(0, 12), options + " -id3v2_version 0", "mp3");
    byte[] second =
        encode(WITH_AD.cut(12, 40), options + " -metadata comment=" + "x".repeat(50_000), "mp3");

    Findings found =
        Findings.of(
            save("dump.mp3", Arrays.copyOfRange(first, 100, first.length), second), backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void mp3FilesThatWereJoinedAreNamedSinceEachAddsItsPadding(Backend backend) throws IOException {
    byte[] part = encode(Studio.talk(5), "-ar 44100 -compression_level 9", "mp3");

    assertThat(Findings.of(save("joined.mp3", part, part), backend).messages())
        .singleElement()
        .asString()
        .contains("another file is joined on at 0:00:05", FlawLog.DOUBT);
  }

  @ParameterizedTest
  @EnumSource
  void aProgrammeBeginsWithItsPicturesThoughItsSoundComesLater(Backend backend) throws IOException {
    Path file =
        Tools.ffmpeg(
            WITH_AD.save(folder.resolve("source.wav")),
            "-f lavfi -i color=s=32x32:r=25:d=48 -af asetpts=PTS+8/TB -c:a mp2",
            folder.resolve("late.ts"));

    Findings found = Findings.of(file, backend);

    assertThat(found.has("coffee", 38)).as("%s", found).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void aSegmentThatKeepsItsRecordingsClockIsNotCalledShort(Backend backend) throws IOException {
    Findings found =
        Findings.of(
            save("07.mka", encode(WITH_AD, "-c:a flac -output_ts_offset 3600", "mka")), backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aZeroedStretchOfAnMp3KeepsLaterTimesAndIsNamed(Backend backend) throws IOException {
    byte[] mp3 = encode(WITH_AD, "-ar 48000 -b:a 64k -compression_level 9", "mp3");
    Arrays.fill(mp3, 80_000, 160_000, (byte) 0);

    Findings found = Findings.of(save("log.mp3", mp3), backend);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.missingSeconds()).isCloseTo(10, within(0.1));
    assertThat(found.messages())
        .singleElement()
        .asString()
        .containsPattern("log.mp3: it is damaged at 0:00:(09.9|10.0), and about 10.0 s");
  }

  @ParameterizedTest
  @EnumSource
  void soundThatBeginsAfterThePicturesIsTimedFromThem(Backend backend) throws IOException {
    Path film =
        Tools.ffmpeg(
            WITH_AD.save(folder.resolve("sound.wav")),
            "-f lavfi -i color=s=16x16:r=2:d=43 -af asetpts=PTS+3/TB -c:a flac -c:v mpeg4",
            folder.resolve("film.mkv"));

    Findings found = Findings.of(film, backend);

    assertThat(found.has("coffee", 33)).as("%s", found).isTrue();
    assertThat(found.messages()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(strings = {"pcm_s16le", "pcm_s24le", "pcm_alaw", "adpcm_ima_wav", "mp2"})
  void audioPastTheLengthThatACrashedRecorderWroteIsSearched(String codec) throws IOException {
    byte[] wav = encode(WITH_AD, "-c:a " + codec, "wav");
    int data = new String(wav, ISO_8859_1).indexOf("data");
    ByteBuffer.wrap(wav)
        .order(ByteOrder.LITTLE_ENDIAN)
        .putInt(4, data + 65_536)
        .putInt(data + 4, 65_536);

    for (Backend backend : Backend.values()) {
      Findings found = Findings.of(save("crashed.wav", wav), backend);

      assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    }
  }

  @ParameterizedTest
  @EnumSource
  void furtherProgrammesAreNamedAndCanBeChosen(Backend backend) throws IOException {
    Path file =
        mux(
            "-map 0 -map 1 -ar 48000 -program program_num=1:st=0 -program program_num=7:st=1",
            "tuner.ts");

    Findings first = Findings.of(file, backend);
    Findings chosen = Findings.of(file, choosing(7, null, null), backend);

    assertThat(first.airings()).isEmpty();
    assertThat(first.messages())
        .containsExactly(
            "only track 1 (program 1, mp2) was searched, and not track 2 (program 7, mp2)");
    assertThat(chosen.has("coffee", 30)).isTrue();
    assertThat(chosen.messages()).isEmpty();
    assertThat(Findings.of(file, choosing(3, null, null), backend).messages())
        .singleElement()
        .asString()
        .contains("no such audio track", "track 2 (program 7, mp2)");
  }

  @ParameterizedTest
  @EnumSource
  void theMainSoundIsTakenAndNotADescriptionInTheSameLanguage(Backend backend) throws IOException {
    Path file =
        mux(
            "-map 0 -map 1 -ar 48000 -metadata:s:a language=ger -disposition:a:0 visual_impaired",
            "tuner.ts");

    assertThat(Findings.of(file, backend).has("coffee", 30)).isTrue();
    assertThat(Findings.of(file, choosing(null, "de", null), backend).has("coffee", 30)).isTrue();
    assertThat(Findings.of(file, choosing(null, "deu", 1), backend).airings()).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aCommentaryIsKnownByItsTitle(Backend backend) throws IOException {
    Path file = mux("-map 0 -map 1 -c:a flac -metadata:s:a:0 title=Commentary", "film.mkv");

    assertThat(Findings.of(file, backend).has("coffee", 30)).isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void twoStationsInOneFileAreNamedButWideStereoAndSurroundAreNot(Backend backend)
      throws IOException {
    Path two = mux("-filter_complex amerge", "two.flac");
    Path wav = folder.resolve("second.wav");
    Path wide =
        Tools.ffmpeg(
            wav,
            "-af pan=stereo|c0=c0|c1=-1*c0,adelay=0|12,lowpass=1500:c=FL",
            folder.resolve("wide.flac"));
    Path surround = mux("-filter_complex amerge,pan=5.1|FL=c0|FR=c0|FC=4*c1 -ar 48000", "tv.ac3");

    assertThat(Findings.of(two, backend).messages())
        .singleElement()
        .asString()
        .contains("2 channels seem to carry different stations");
    assertThat(Findings.of(wide, backend).messages()).isEmpty();
    assertThat(Findings.of(surround, backend).messages()).isEmpty();
  }

  @Test
  void headerlessSamplesAreReadOnceTheirRateIsGivenAndRefusedAsSuchUntilThen() throws IOException {
    Path file = save("capture.pcm", encode(WITH_AD, "-ar 44100 -ac 2 -f s16le", "raw"));

    assertThat(Findings.of(file, Backend.BUNDLED).messages())
        .singleElement()
        .asString()
        .contains("capture.pcm: it has no header", "--raw");
    assertThat(
            Findings.of(
                    file,
                    new FileOptions(TrackChoice.MAIN, PcmFormat.s16(44_100, 2)),
                    Backend.BUNDLED)
                .has("coffee", 30))
        .isTrue();
  }

  @ParameterizedTest
  @EnumSource
  void aPipeIsReadEvenIfTheDecoderMustBeginAgain(Backend backend) throws Exception {
    byte[] stream = Files.readAllBytes(mux("-map 0 -map 1 -ar 48000", "tuner.ts"));
    Path pipe = folder.resolve("pipe");
    Tools.run("mkfifo", pipe);
    Threads.daemon(
            "writer",
            () -> assertThatCode(() -> Files.write(pipe, stream)).doesNotThrowAnyException())
        .start();

    assertThat(Findings.of(pipe, choosing(null, null, 2), backend).has("coffee", 30)).isTrue();
  }

  @Test
  void aRecordingFullOfHolesGetsAFewLinesAndATotal() throws IOException {
    byte[] stream = encode(WITH_AD, "-ar 48000 -c:a mp2", "ts");
    for (int second = 1; second < 28; second++) {
      int at = stream.length / 40 * second;
      Arrays.fill(stream, at, at + stream.length / 160, (byte) 0);
    }

    Findings found = Findings.of(save("weak.ts", stream), Backend.BUNDLED);

    assertThat(found.has("coffee", 30)).as("%s", found).isTrue();
    assertThat(found.messages())
        .hasSizeLessThan(12)
        .last()
        .asString()
        .contains("more such flaws", "count as not heard");
  }

  @Test
  void twoChanceHeadersAmongAVideosBytesAreNoBareStream() throws IOException {
    byte[] video = new byte[40_000];
    // Each is that of an AAC frame of 5,000 bytes.
    byte[] header = HexFormat.of().parseHex("fff15082711ffc");
    System.arraycopy(header, 0, video, 300, header.length);
    System.arraycopy(header, 0, video, 5300, header.length);

    assertThat(FrameHeader.at(video, 300).bytes()).isEqualTo(5000);
    assertThat(FrameSieve.recognise(new ByteArrayInputStream(video))).isEmpty();
  }
}
