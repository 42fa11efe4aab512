package io.spotwatch.ingest.live;

import static io.spotwatch.support.Air.AD_AT;
import static io.spotwatch.support.Air.MP3_BYTES_PER_SECOND;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.support.Air;
import io.spotwatch.support.IcyServer;
import io.spotwatch.support.IcyServer.Session;
import io.spotwatch.support.Listener;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.util.Arrays;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Endless MP3 as radio servers send it. The listener joins at 27 s, and the ad is at 48 s. */
@Timeout(120)
class ContinuousStreamTest {
  private static final double ON_TIME = 0.4;
  private static final Sound JINGLE = Sound.music(63, 5);

  private final Listener listener = new Listener(27);
  private final byte[] programme = Air.mp3(Air.PROGRAMME);
  private final byte[] talk = Air.mp3(Air.TALK);
  private final byte[] tyres = Air.mp3(Studio.TYRES);
  private final byte[] coffee = Air.mp3(Studio.COFFEE);

  @AfterEach
  void stop() {
    listener.close();
  }

  private Listener listen(Consumer<Session> script) {
    listener.network = builder -> builder.addInterceptor(new IcyServer(listener, script));
    return listener.listen(IcyServer.URL, 170);
  }

  @Test
  void aPlainStreamIsHeardFromTheMomentOfConnecting() {
    listen(session -> session.live(programme, 4, 999)).assertAired("tyres", ON_TIME, AD_AT);

    assertThat(listener.heardSeconds(27.5, 160)).isCloseTo(132.5, within(0.01));
    assertThat(listener.heardSeconds(0, 26.5)).isZero();
  }

  /** 0 is all at once, 8 is as Icecast sends an intro, and 1 is the pace of live audio. */
  @ParameterizedTest
  @ValueSource(doubles = {0, 8, 1})
  void aPreRollOnEachConnectionGivesNoAiringAndIsNotHeard(double speed) {
    listen(
        session ->
            session.send(coffee, speed).send(tyres, speed).live(talk, speed == 0 ? 4 : 0, 45));

    assertThat(listener.airings()).isEmpty();
    assertThat(listener.heardSeconds(0, speed == 0 ? 26.5 : 27 + 18 / speed)).isLessThan(1);
    assertThat(listener.heardSeconds(0, 170)).isGreaterThan(speed == 0 ? 135 : 85);
    assertThat(
            listener.published(Signal.class).stream()
                .filter(one -> one.type().equals(Signal.STARTED)))
        .hasSameSizeAs(
            listener.published(Signal.class).stream()
                .filter(one -> one.type().equals(Signal.CANCELLED))
                .toList());
  }

  @Test
  void aPreRollThatChangesAndIsOnlyPartlyInTheBurstGivesNoAiring() {
    listen(
        session -> {
          byte[] ad = session.turn() % 2 == 0 ? tyres : coffee;
          int burst = 3 * MP3_BYTES_PER_SECOND;
          session
              .send(Arrays.copyOf(ad, burst), 0)
              .send(Arrays.copyOfRange(ad, burst, ad.length), 1);
          session.live(talk, 0, 30);
        });

    assertThat(listener.airings()).isEmpty();
  }

  @Test
  void anAdAfterAJingleInTheBurstGivesNoAiring() {
    listen(session -> session.send(Air.mp3(JINGLE), 8).send(tyres, 8).live(talk, 0, 40));

    assertThat(listener.airings()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({"47.9,false", "47.9,true", "45,true", "50,false", "50,true"})
  void aRealAiringAroundTheMomentOfConnectingIsFoundWhole(double joinedAt, boolean hasPreRoll) {
    listener.waitUntil(joinedAt);

    listen(session -> session.send(hasPreRoll ? tyres : new byte[0], 0).live(programme, 4, 999))
        .assertAired("tyres", ON_TIME, AD_AT);
  }

  @ParameterizedTest
  @ValueSource(doubles = {19, 25, 32, 34})
  void aReconnectionWithTheSameAdAsAPreRollNeitherDoublesNorCutsIt(double lasts) {
    listen(session -> session.send(tyres, 0).live(programme, 4, lasts))
        .assertAired("tyres", ON_TIME, AD_AT);

    assertThat(listener.published(Detection.class)).hasSize(1);
    assertThat(listener.heardSeconds(28, 160)).isCloseTo(132, within(0.3));
  }

  @Test
  void aSourceThatHasFrozenWithAnAdInItsBurstInventsNothing() {
    byte[] untilFrozen = Arrays.copyOf(programme, 61 * MP3_BYTES_PER_SECOND);

    listen(
            session -> {
              if (listener.seconds() < 61) {
                session.live(untilFrozen, 16, 999).stall();
              } else {
                session
                    .send(
                        Arrays.copyOfRange(
                            programme, 45 * MP3_BYTES_PER_SECOND, untilFrozen.length),
                        0)
                    .stall();
              }
            })
        .assertAired("tyres", ON_TIME, AD_AT);

    assertThat(listener.heardSeconds(61.5, 200)).isZero();
    assertThat(listener.status().state()).isEqualTo(ChannelState.DOWN);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 4})
  void aRelayThatReplaysItsUpstreamsBurstInMidConnectionRepeatsNothing(double pause) {
    listen(session -> session.live(programme, 4, 34).pause(pause).live(programme, 16 + pause, 999))
        .assertAired("tyres", ON_TIME, AD_AT);

    assertThat(listener.heardSeconds(28, 160)).isCloseTo(132, within(0.6));
  }

  @Test
  void aMirrorThatIsFurtherBehindTheAirRepeatsNothing() {
    byte[] behind = new byte[programme.length + 20 * MP3_BYTES_PER_SECOND];
    System.arraycopy(programme, 0, behind, 20 * MP3_BYTES_PER_SECOND, programme.length);

    listen(
            session ->
                session.live(
                    session.turn() == 0 ? programme : behind, 1, session.turn() == 0 ? 34 : 999))
        .assertAired("tyres", ON_TIME, AD_AT);
  }

  @Test
  void aStallThatIsMadeUpLosesNothing() {
    listen(session -> session.live(programme, 4, 23).pause(7).live(programme, 7, 999))
        .assertAired("tyres", ON_TIME, AD_AT);

    assertThat(listener.heardSeconds(28, 160)).isCloseTo(132, within(0.01));
  }

  @Test
  void aStreamThatComesInLumpsLosesNothing() {
    listen(
            session -> {
              session.live(programme, 8, 0);
              for (int lump = 0; lump < 28; lump++) {
                session.pause(5).live(programme, 5, 0);
              }
            })
        .assertAired("tyres", ON_TIME, AD_AT);

    assertThat(listener.heardSeconds(33, 150)).isCloseTo(117, within(0.01));
  }

  @Test
  void aFallbackFileInMidConnectionInventsNothing() {
    listen(
        session -> {
          session.live(talk, 4, session.turn() == 0 ? 20 : 0);
          for (int loop = 0; loop < 60; loop++) {
            session.send(tyres, 10);
          }
        });

    assertThat(listener.airings()).isEmpty();
    assertThat(listener.heardSeconds(49, 200)).isZero();
    assertThat(listener.status().reason()).startsWith("it is not live");
  }

  @Test
  void aFileWithNoStatedLengthIsNotLive() {
    listen(session -> session.send(Air.mp3(JINGLE), 0).send(tyres, 0).send(coffee, 0));

    assertThat(listener.airings()).isEmpty();
    assertThat(listener.heardSeconds(0, 200)).isZero();
    assertThat(listener.status().reason()).startsWith("it is not live");
    assertThatThrownBy(() -> listener.test(IcyServer.URL)).hasMessageStartingWith("it is not live");
  }

  @Test
  void aFiniteFileIsNotLive() throws IOException {
    try (Origin origin = new Origin(request -> Origin.Answer.of(programme))) {
      listener.listen(origin.url("/live.mp3"), 170);

      assertThat(listener.airings()).isEmpty();
      assertThat(listener.status().reason()).startsWith("it is not live: the address gives a file");
      assertThatThrownBy(() -> listener.test(origin.url("/live.mp3")))
          .hasMessageStartingWith("it is not live");
    }
  }

  @Test
  void aRecordingThatIsPlayedToEachListenerIsNeverHeardAgain() {
    listen(session -> session.send(Air.mp3(JINGLE), 1).send(tyres, 1).send(Air.mp3(JINGLE), 1));

    assertThat(listener.airings()).hasSizeLessThan(2);
    assertThat(listener.heardSeconds(50, 200)).isZero();
  }

  @Test
  void anOggStreamIsFollowedFromLinkToLinkWhateverTheirRates() {
    byte[] before = Air.encode(Air.TALK.cut(0, 21), "-ar 44100 -c:a libvorbis", "ogg");
    byte[] ad = Air.encode(Studio.TYRES, "-c:a libopus -page_duration 200000", "ogg");
    byte[] after = Air.encode(Air.TALK.cut(30, 50), "-ar 22050 -ac 2 -c:a libvorbis", "ogg");
    listener.network =
        builder ->
            builder.addInterceptor(
                new IcyServer(
                    listener,
                    session -> session.sendIn(before, 21).sendIn(ad, 12).sendIn(after, 20)));

    listener.listen(IcyServer.URL, 75).assertAired("tyres", 2, AD_AT);

    assertThat(listener.troubles()).isEmpty();
  }

  @Test
  void theTestPassesALiveStream() throws IOException {
    listener.network =
        builder ->
            builder.addInterceptor(
                new IcyServer(listener, session -> session.send(tyres, 8).live(talk, 4, 99)));

    StreamProbe probe = listener.test(IcyServer.URL);

    assertThat(probe.container()).isEqualTo("mp3");
    assertThat(probe.timedBy()).isEqualTo("arrival");
    assertThat(probe.tracks()).singleElement().matches(StreamProbe.Track::chosen);
    assertThat(listener.seconds()).isLessThan(33);
  }
}
