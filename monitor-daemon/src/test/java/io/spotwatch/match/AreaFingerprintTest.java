package io.spotwatch.match;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.match.engine.Spotters;
import java.nio.ByteBuffer;
import java.util.function.IntToDoubleFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class AreaFingerprintTest {
  /** A second of silence, music alone, and from 6 s a voice over it. */
  private static final short[] AD =
      Sound.silence(1)
          .then(Sound.music(1, 10).louder(-9).plus(Sound.silence(5).then(Sound.speech(1, 5))))
          .toSamples();

  private static double mean(int from, int to, IntToDoubleFunction value) {
    return IntStream.range(from, to).mapToDouble(value).average().orElseThrow();
  }

  @Test
  void theLeadIsWhereTheVoiceIs() {
    AreaFingerprint print = AreaFingerprint.of(AD, TemplateKind.SPOT);
    IntToDoubleFunction leadCells = step -> Long.bitCount(print.lead(step));

    assertThat(print.firstSound()).isCloseTo(25, within(1));
    assertThat(mean(160, 270, leadCells)).isGreaterThan(4 * mean(40, 130, leadCells));
    assertThat(mean(160, 270, print::speechLogOdds))
        .isGreaterThan(mean(40, 130, print::speechLogOdds) + 1);
  }

  @ParameterizedTest
  @EnumSource
  void everySpottersFingerprintIsReadBackWithItsAreas(SpotterKind spotter) {
    byte[] stored = Spotters.fingerprint(spotter, AD, TemplateKind.SPOT).toBytes();

    assertThat(Spotters.read(spotter, ByteBuffer.wrap(stored), AD.length).toBytes())
        .isEqualTo(stored);
    assertThat(Spotters.read(spotter, ByteBuffer.wrap(stored), AD.length).areas().toBytes())
        .isEqualTo(AreaFingerprint.of(AD, TemplateKind.SPOT).toBytes());
  }
}
