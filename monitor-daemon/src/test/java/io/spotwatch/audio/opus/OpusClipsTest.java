package io.spotwatch.audio.opus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OpusClipsTest {
  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(ints = {1, 279, 280, 281, 8000, 80_000})
  void exactlyAsManySamplesComeBack(int count) {
    byte[] pcm = Arrays.copyOf(Studio.TYRES.toBytes(), 2 * count);

    assertThat(OpusClips.decode(OpusClips.encode(pcm)).pcm()).hasSameSizeAs(pcm);
  }

  @Test
  void halfSecondsJoinIntoAudioInWhichAnAdHasItsTrueTime() {
    byte[] pcm = Studio.BROADCAST.toBytes();
    ByteBuffer joined = ByteBuffer.allocate(pcm.length).order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < pcm.length; at += Samples.RATE) {
      byte[] clip = OpusClips.encode(Arrays.copyOfRange(pcm, at, at + Samples.RATE));
      assertThat(clip.length).isLessThan(Samples.RATE / 8 - 120);
      joined.put(OpusClips.decode(clip).pcm());
    }
    short[] samples = new short[pcm.length / 2];
    joined.flip().asShortBuffer().get(samples);

    assertThat(
            Matcher.findAll(
                new Catalog(
                    List.of(Studio.template("coffee", Studio.COFFEE.toSamples())),
                    MatcherSettings.DEFAULT),
                Profile.LINE,
                samples))
        .singleElement()
        .satisfies(
            airing ->
                assertThat(Samples.toSeconds(airing.startSample())).isCloseTo(4, within(0.005)));
  }

  @Test
  void ffmpegReadsOursAndWeReadItsOwn() throws IOException {
    Sound second = Studio.COFFEE.cut(0, 1);
    Path ours = Files.write(folder.resolve("ours.ogg"), OpusClips.encode(second.toBytes()));
    Path theirs =
        Tools.ffmpeg(
            second.save(folder.resolve("in.wav")),
            "-ac 2 -ar 48000 -c:a libopus",
            folder.resolve("theirs.ogg"));

    assertThat(Files.size(Tools.ffmpeg(ours, "-f s16le -ar 16000", folder.resolve("out.raw"))))
        .isEqualTo(2L * Samples.RATE);
    OpusClips.Decoded decoded = OpusClips.decode(Files.readAllBytes(theirs));
    assertThat(decoded.format().seconds(decoded.pcm().length)).isEqualTo(1);
    assertThat(decoded.format().channels()).isEqualTo(2);
  }

  @Test
  void anyDamageIsRefused() {
    byte[] clip = OpusClips.encode(Studio.COFFEE.cut(0, 0.1).toBytes());
    for (int at = 0; at < clip.length; at++) {
      byte[] flipped = clip.clone();
      flipped[at] ^= 0x10;
      for (byte[] damaged : List.of(flipped, Arrays.copyOf(clip, at))) {
        assertThatThrownBy(() -> OpusClips.decode(damaged))
            .isInstanceOf(IllegalArgumentException.class);
      }
    }
  }
}
