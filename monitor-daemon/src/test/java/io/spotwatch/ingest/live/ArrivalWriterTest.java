package io.spotwatch.ingest.live;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.support.Bus;
import io.spotwatch.support.FakeInput;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The timeline of live audio, against clocks that the test moves. */
class ArrivalWriterTest {
  private static final long EPOCH_MICROS = Timeline.micros(Bus.START);
  private static final short[] PROGRAMME = Sound.ad(1, 70).toSamples();

  private static final Duration JITTER = Duration.ofSeconds(3);

  private final FakeInput input = new FakeInput();
  private long nowMicros;
  private long stepMicros;
  private final Clock clock =
      new Clock() {
        @Override
        public Instant now() {
          return Bus.START.plus(nowMicros + stepMicros, ChronoUnit.MICROS);
        }

        @Override
        public long steadyNanos() {
          return nowMicros * 1000;
        }

        @Override
        public void sleep(Duration duration) {
          throw new AssertionError("live audio never waits");
        }
      };
  private final ArrivalWriter writer =
      new ArrivalWriter(new LiveFeed(input, clock), JITTER, false, clock);

  /** Delivers a stretch of the programme; each tenth of a second takes {@code blockMicros}. */
  private void deliver(int fromTenth, int toTenth, long blockMicros) {
    for (int tenth = fromTenth; tenth < toTenth; tenth++) {
      nowMicros += blockMicros;
      int at = tenth % 700 * 1600;
      writer.accept(Arrays.copyOfRange(PROGRAMME, at, at + 1600), 1600);
    }
  }

  private double errorSeconds() {
    return (input.feed.timeline().microsAt(input.feed.ring().position()).orElseThrow()
            - EPOCH_MICROS
            - nowMicros
            - stepMicros)
        / 1e6;
  }

  @ParameterizedTest
  @ValueSource(longs = {99_990, 100_010})
  void aClock100PpmOffStaysWithinAQuarterSecondForADay(long blockMicros) {
    writer.connected();
    for (int minute = 0; minute < 24 * 60; minute++) {
      deliver(0, 600, blockMicros);

      assertThat(errorSeconds()).isCloseTo(0, within(0.05));
    }
    assertThat(input.lostSamples).isZero();
  }

  @ParameterizedTest
  @ValueSource(longs = {3_600_000_000L, -3_600_000_000L, 700_000})
  void aSteppedSystemClockIsFollowedAndIsNoLoss(long step) {
    writer.connected();
    deliver(0, 100, 100_000);
    stepMicros = step;
    deliver(100, 101, 100_000);

    assertThat(errorSeconds()).isCloseTo(0, within(0.05));
    deliver(101, 200, 100_000);
    assertThat(input.lostSamples).isZero();
  }

  @Test
  void anOverrunIsRecordedAsAGapWhereItHappened() {
    writer.connected();
    deliver(0, 100, 100_000);
    nowMicros += 1_500_000;
    deliver(115, 200, 100_000);

    assertThat(Samples.toSeconds(input.lostSamples)).isCloseTo(1.5, within(0.01));
    assertThat(input.feed.timeline().heard(0, input.feed.ring().position()))
        .containsExactly(
            new Timeline.Span(Bus.START, Bus.START.plusSeconds(10)),
            new Timeline.Span(Bus.START.plusMillis(11_500), Bus.START.plusSeconds(20)));
  }

  @ParameterizedTest
  @ValueSource(longs = {8_000_000, 600_000_000, -100_000_000})
  void timestampsThatJumpWhileNoTimePassesMoveNothingAndAreCounted(long micros) {
    writer.connected();
    deliver(0, 100, 100_000);

    writer.jumped(micros);
    deliver(100, 110, 100_000);

    assertThat(errorSeconds()).isCloseTo(0, within(0.01));
    assertThat(input.lostSamples).isZero();
    assertThat(input.faults).containsExactly(AudioInput.Fault.TIMESTAMP_JUMP);
  }

  @Test
  void timestampsThatJumpByTheTimeThatPassedMeasureTheLoss() {
    writer.connected();
    deliver(0, 100, 100_000);

    nowMicros += 2_000_000;
    writer.jumped(2_000_000);
    deliver(120, 130, 100_000);

    assertThat(input.samples()).hasSize(130 * 1600);
    assertThat(input.feed.timeline().heard(0, 130 * 1600))
        .containsExactly(
            new Timeline.Span(Bus.START, Bus.START.plusSeconds(10)),
            new Timeline.Span(Bus.START.plusSeconds(12), Bus.START.plusSeconds(13)));
    assertThat(input.faults).isEmpty();
  }

  @Test
  void aJumpThatOnlySeemedToBeALossIsTakenBackWhenTheDelayedAudioComes() {
    writer.connected();
    deliver(0, 100, 100_000);

    nowMicros += 2_000_000;
    writer.jumped(2_000_000);
    deliver(100, 120, 0);
    deliver(120, 150, 100_000);

    assertThat(errorSeconds()).isCloseTo(0, within(0.01));
  }

  @Test
  void aHoleInTheBurstKeepsItsPlaceAndIsNotHeard() {
    nowMicros = 12_000_000;
    writer.connected();
    deliver(0, 40, 0);
    writer.jumped(4_000_000);
    deliver(80, 120, 0);
    deliver(120, 150, 100_000);

    assertThat(input.feed.timeline().heard(0, 150 * 1600))
        .containsExactly(
            new Timeline.Span(Bus.START, Bus.START.plusSeconds(4)),
            new Timeline.Span(Bus.START.plusSeconds(8), Bus.START.plusSeconds(15)));
  }

  @Test
  void audioThatAServerSlipsInDoesNotLeaveLaterAiringsDatedInTheFuture() {
    writer.connected();
    deliver(0, 100, 100_000);

    deliver(100, 400, 0);
    deliver(400, 500, 100_000);

    assertThat(errorSeconds()).isCloseTo(0, within(0.05));
  }

  @Test
  void aDelayThatIsMadeUpIsNoGap() {
    writer.connected();
    deliver(0, 100, 100_000);
    nowMicros += 2_000_000;
    deliver(100, 120, 0);
    deliver(120, 200, 100_000);

    assertThat(input.lostSamples).isZero();
    assertThat(errorSeconds()).isCloseTo(0, within(0.01));
  }

  @Test
  void theBurstOnConnectingIsTimedAsThePastThatItIs() {
    nowMicros = 16_000_000;
    writer.connected();
    deliver(0, 160, 0);
    deliver(160, 200, 100_000);

    assertThat(input.feed.timeline().timeAt(0)).isEqualTo(Bus.START);
  }

  @Test
  void aReplayOnReconnectingFillsTheOutageAndRepeatsNothing() {
    writer.connected();
    deliver(0, 300, 100_000);
    writer.finish();
    // The server is 0.7 s further behind than it was, so only the audio itself shows the seam.
    nowMicros += 4_700_000;
    writer.connected();
    deliver(140, 340, 0);
    deliver(340, 400, 100_000);

    assertThat(input.samples()).isEqualTo(Arrays.copyOf(PROGRAMME, 400 * 1600));
  }

  @Test
  void aShortOutageIsFilledWithSilenceAndNotCountedAsHeard() {
    writer.connected();
    deliver(0, 100, 100_000);
    writer.finish();
    nowMicros += 2_000_000;
    writer.connected();
    deliver(120, 200, 100_000);

    assertThat(input.samples()).hasSize(200 * 1600);
    assertThat(Samples.toSeconds(input.lostSamples)).isEqualTo(2);
    assertThat(input.feed.timeline().heard(0, 200 * 1600)).hasSize(2);
  }
}
