package io.spotwatch.audio;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.IntStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PcmConverterTest {
  private static byte[] pcm(int rate, double seconds, DoubleUnaryOperator... channels) {
    ByteBuffer bytes =
        ByteBuffer.allocate(2 * channels.length * (int) (rate * seconds))
            .order(ByteOrder.LITTLE_ENDIAN);
    for (int frame = 0; bytes.hasRemaining(); frame++) {
      for (DoubleUnaryOperator channel : channels) {
        bytes.putShort((short) Math.round(channel.applyAsDouble(frame / (double) rate)));
      }
    }
    return bytes.array();
  }

  private static DoubleUnaryOperator sine(double hz, double amplitude) {
    return time -> amplitude * Math.sin(2 * Math.PI * hz * time);
  }

  private static short[] convert(byte[] pcm, PcmFormat format, InputSelector input, int chunk) {
    java.nio.ShortBuffer out = java.nio.ShortBuffer.allocate(1 << 16);
    PcmConverter converter =
        new PcmConverter(format, input, (samples, count) -> out.put(samples, 0, count));
    for (int at = 0; at < pcm.length; at += chunk) {
      converter.write(pcm, at, Math.min(chunk, pcm.length - at));
    }
    converter.finish();
    return Arrays.copyOf(out.array(), out.position());
  }

  /** The largest difference from a wave, away from the edges. */
  private static double error(short[] samples, DoubleUnaryOperator wave) {
    return IntStream.range(200, samples.length - 200)
        .mapToDouble(i -> Math.abs(samples[i] - wave.applyAsDouble(i / 16_000.0)))
        .max()
        .orElseThrow();
  }

  @ParameterizedTest
  @ValueSource(
      ints = {
        8000, 11_025, 16_000, 22_050, 24_000, 32_000, 37_801, 44_100, 48_000, 88_200, 96_000,
        192_000
      })
  void aToneKeepsItsLevelLengthAndTime(int rate) {
    short[] samples =
        convert(pcm(rate, 1, sine(3000, 10_000)), PcmFormat.s16(rate, 1), InputSelector.MIX, 4096);

    assertThat(samples).hasSize(16_000);
    assertThat(error(samples, sine(3000, 10_000))).isLessThan(25);
  }

  @ParameterizedTest
  @CsvSource({
    "22050, 10000",
    "32000, 14000",
    "44100, 9500",
    "44100, 15000",
    "44100, 21000",
    "48000, 14000",
    "96000, 33000"
  })
  void aToneAboveTheBandDoesNotFoldIntoIt(int rate, double hz) {
    assertThat(
            error(
                convert(
                    pcm(rate, 1, sine(hz, 30_000)),
                    PcmFormat.s16(rate, 1),
                    InputSelector.MIX,
                    4096),
                time -> 0))
        .isLessThan(30);
  }

  @Test
  void antiphaseStereoDoesNotCancel() {
    byte[] pcm = pcm(48_000, 1, sine(440, 8000), sine(440, -8000));

    assertThat(
            error(convert(pcm, PcmFormat.s16(48_000, 2), InputSelector.MIX, 4096), sine(440, 8000)))
        .isLessThan(25);
  }

  @Test
  void eachSideCanBeHeardAlone() {
    byte[] pcm = pcm(48_000, 1, sine(440, 8000), sine(1000, 5000));

    assertThat(
            error(
                convert(pcm, PcmFormat.s16(48_000, 2), InputSelector.LEFT, 4096), sine(440, 8000)))
        .isLessThan(25);
    assertThat(
            error(
                convert(pcm, PcmFormat.s16(48_000, 2), InputSelector.RIGHT, 4096),
                sine(1000, 5000)))
        .isLessThan(25);
  }

  @Property(tries = 20, seed = "1")
  void theSamplesDoNotDependOnHowTheBytesWereSplit(
      @ForAll @IntRange(min = 1, max = 30_000) int chunk) {
    byte[] pcm =
        pcm(
            44_100,
            0.73,
            sine(440, 8000),
            time -> time < 0.3 ? 0 : -sine(440, 8000).applyAsDouble(time));
    PcmFormat format = PcmFormat.s16(44_100, 2);

    assertThat(convert(pcm, format, InputSelector.MIX, chunk))
        .isEqualTo(convert(pcm, format, InputSelector.MIX, pcm.length));
  }
}
