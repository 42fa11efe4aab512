package io.spotwatch.match.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.Airing;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Ads as they really arrive: every container, layout and name, and the litter beside them. */
class TemplateFilesTest {
  private static final Sound AD = Sound.ad(1, 6);
  private static final short[] BROADCAST =
      Sound.speech(2, 3).then(AD, Sound.music(3, 3)).toSamples();

  @TempDir Path scratch;
  @TempDir Path ads;

  private Library load() {
    return new TemplateFolder(
            ads,
            MatcherSettings.DEFAULT,
            Conventions.in(ZoneOffset.UTC),
            new Fingerprinter(Tools.FFMPEG, null))
        .load();
  }

  private Airing assertFoundAs(String id) {
    Library library = load();
    assertThat(library.problems()).isEmpty();
    List<Airing> airings = Matcher.findAll(library.catalog(), Profile.LINE, BROADCAST);
    assertThat(airings)
        .extracting(airing -> airing.template().id(), Airing::complete)
        .containsExactly(tuple(id, true));
    assertThat(Samples.toSeconds(airings.get(0).startSample())).isCloseTo(3, within(0.1));
    assertThat(airings.get(0).template().seconds()).isCloseTo(6, within(0.2));
    return airings.get(0);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '!',
      textBlock =
          """
          ad.wav  ! -c:a pcm_u8
          ad.wav  ! -c:a pcm_s24le -ar 96000 -write_bext 1
          ad.wav  ! -c:a pcm_s32le -ar 44100 -ac 2
          ad.wav  ! -c:a pcm_f32le -ar 48000 -ac 2
          ad.wav  ! -c:a pcm_f64le
          ad.wav  ! -rf64 always -ar 8000
          ad.wav  ! -c:a mp2 -ar 48000
          ad.wav  ! -c:a pcm_alaw -ar 8000
          ad.wav  ! -af pan=stereo|c1=c0
          ad.wav  ! -af pan=stereo|c0=c0|c1=-1*c0 -ar 48000
          ad.flac ! -af pan=stereo|c0=c0|c1=-1*c0 -ar 48000
          ad.wav  ! -af pan=5.1|FC=c0 -ar 48000
          ad.ac3  ! -af pan=5.1|FC=c0|FL=0.3*c0 -ar 48000
          ad.wav  ! -af volume=-30dB
          ad.mp3  ! -ar 44100 -ac 2
          ad.mp3  ! -f lavfi -i color=s=64x64:d=0.04 -map 0 -map 1 -c:v mjpeg -disposition:v attached_pic
          ad.aac  ! -ar 44100
          ad.ogg  ! -ar 44100
          ad.opus ! -ar 48000
          ad.aiff ! -ar 22050
          ad.mp4  ! -f lavfi -i color=s=64x64:d=6 -c:v mpeg4
          ad.mov  ! -f lavfi -i color=s=64x64:d=6 -c:v mpeg4 -c:a pcm_s24le
          ad.mxf  ! -f lavfi -i color=s=64x64:d=6:r=25 -ar 48000
          ad.ts   ! -f lavfi -i color=s=64x64:d=6:r=25 -ar 48000
          ad.WAV  ! -f wav
          ad.wav  ! -f mp3
          ad.mp3  ! -f wav
          ad.dat  ! -f flac
          """)
  void anyOrdinaryFileIsAsGoodAsTheCleanOne(String name, String options) throws IOException {
    if (name.endsWith(".ts")) {
      Tools.need("ffmpeg", "ffmpeg");
    }
    Tools.ffmpeg(AD.save(scratch.resolve("master.wav")), options, ads.resolve(name));

    assertFoundAs("ad");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"Summer sale v2.1", "Café für Zoë", "春の広告", "-i", "concat:a|b", "50% off; $HOME"})
  void anyNameIsItsId(String id) throws IOException {
    Tools.ffmpeg(
        AD.save(scratch.resolve("master.wav")),
        "",
        ads.resolve("sub folder").resolve(id + ".flac"));

    assertFoundAs(id);
  }

  @Test
  void litterIsIgnored() throws IOException {
    AD.save(ads.resolve("ad.wav"));
    for (String name :
        List.of(
            ".DS_Store",
            "._ad.wav",
            "Thumbs.db",
            "brief.pdf",
            "notes.txt",
            "new.mp3.part",
            "__MACOSX/ad.wav")) {
      Files.createDirectories(ads.resolve(name).getParent());
      Files.writeString(ads.resolve(name), "%PDF-1.4 and so on");
    }

    assertFoundAs("ad");
  }

  @Test
  void longSilenceAtTheEndsIsNotPartOfTheAd() throws IOException {
    Sound.silence(2).then(AD, Sound.silence(5)).save(ads.resolve("ad.wav"));

    assertFoundAs("ad");
    assertThat(Samples.toSeconds(load().entries().get(0).excerpt().fromSample()))
        .isCloseTo(2, within(0.02));
  }

  @Test
  void aReferenceCutOffAirIsMendedByItsTrim() throws IOException {
    Sound.speech(7, 2.5).then(AD, Sound.music(8, 3)).save(ads.resolve("ad.wav"));
    Files.writeString(ads.resolve("templates.csv"), "File;Trim Start;Trim End\nad.wav;2,5;8,5\n");

    assertThat(assertFoundAs("ad").template().metadata()).isEmpty();
  }

  @Test
  void aTrimThatCannotBeReadIsNotReplacedByADetectedOne() throws IOException {
    AD.save(ads.resolve("ad.wav"));
    Files.writeString(ads.resolve("templates.csv"), "file,trimStart\nad.wav,after the slate\n");

    Library library = load();

    assertThat(library.entries()).isEmpty();
    assertThat(library.problems().get(0)).contains("cell B2", "write it in seconds");
  }

  @Test
  void eachBadFileIsNamedWithItsCauseAndTheRestLoad() throws IOException {
    byte[] whole = Files.readAllBytes(AD.save(ads.resolve("good.wav")));
    Files.write(ads.resolve("empty.wav"), new byte[0]);
    Files.write(ads.resolve("header.wav"), Wav.header(Samples.FORMAT, 0));
    Files.write(ads.resolve("half.wav"), Arrays.copyOf(whole, whole.length / 2));
    Files.writeString(ads.resolve("corrupt.mp3"), "not audio ".repeat(500));
    Files.writeString(ads.resolve("playlist.mp3"), "ffconcat version 1.0\nfile good.wav\n");
    Sound.silence(5).save(ads.resolve("silent.wav"));
    AD.cut(1, 1.05).save(ads.resolve("blip.wav"));
    Sound.of(5, time -> 0.3 * Math.sin(6283 * time)).save(ads.resolve("tone.wav"));
    Files.write(ads.resolve("long.wav"), Wav.header(Samples.FORMAT, 32_000L * 3600));
    try (java.io.RandomAccessFile sparse =
        new java.io.RandomAccessFile(ads.resolve("long.wav").toFile(), "rw")) {
      sparse.setLength(44 + 32_000L * 3600);
    }
    AD.save(ads.resolve("other/good.wav"));

    Library library = load();

    assertThat(library.entries())
        .extracting(Library.Entry::file)
        .containsExactly(ads.resolve("good.wav"));
    assertThat(library.problems()).hasSize(10);
    Map.of(
            "empty.wav",
            "is empty",
            "header.wav",
            "only a header",
            "half.wav",
            "shorter than its header",
            "corrupt.mp3",
            "damaged",
            "playlist.mp3",
            "playlist",
            "silent.wav",
            "is silent",
            "blip.wav",
            "0.05 s",
            "tone.wav",
            "steady tone",
            "long.wav",
            "15 minutes",
            "other/good.wav",
            "already belongs to")
        .forEach(
            (name, cause) ->
                assertThat(library.problems())
                    .anyMatch(
                        problem ->
                            problem.startsWith(ads.resolve(name) + ": ") && problem.contains(cause),
                        name + ": " + cause));
  }
}
