package io.spotwatch.ingest.live;

import static io.spotwatch.support.Air.AD_AT;
import static io.spotwatch.support.Cut.Kind.FMP4;
import static io.spotwatch.support.Cut.Kind.PACKED;
import static io.spotwatch.support.Cut.Kind.TS;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.event.TimedBy;
import io.spotwatch.support.Air;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Cut;
import io.spotwatch.support.Listener;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Origin.Answer;
import io.spotwatch.support.Packager;
import java.io.IOException;
import java.io.OutputStream;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Live playlists as servers really send them. The listener joins at 27 s, and the ad is at 48 s.
 */
@Timeout(120)
class HlsTest {
  private static final double BY_DATE = 0.2;
  private static final double BY_ARRIVAL = 1.2;

  private final Listener listener = new Listener(27);
  private final Packager packager = new Packager();
  private final List<Origin> origins = new ArrayList<>();

  @AfterEach
  void stop() {
    origins.forEach(Origin::close);
    listener.close();
  }

  private Answer usual(Origin.Request request) {
    return Answer.of(packager.file(request.name(), listener.seconds()));
  }

  private Origin serve(Origin.Handler handler) throws IOException {
    origins.add(new Origin(handler));
    return origins.get(origins.size() - 1);
  }

  private Listener listen(Origin.Handler handler) throws IOException {
    return listener.listen(serve(handler).url("/live.m3u8"), 170);
  }

  private Listener listen() throws IOException {
    return listen(this::usual);
  }

  /** The server shows its playlist as it stood at another time. */
  private Origin.Handler asOf(DoubleUnaryOperator shown) {
    return request ->
        Answer.of(packager.file(request.name(), shown.applyAsDouble(listener.seconds())));
  }

  private boolean isBetween(double from, double to) {
    return listener.seconds() >= from && listener.seconds() < to;
  }

  private void dateIf(boolean isDated) {
    packager.dated(at -> isDated ? Listener.timeAt(at) : null);
  }

  @ParameterizedTest
  @CsvSource({
    "TS,BUNDLED",
    "FMP4,BUNDLED",
    "PACKED,BUNDLED",
    "TS,INSTALLED",
    "FMP4,INSTALLED",
    "PACKED,INSTALLED"
  })
  void eachSegmentIsFetchedAndHeardOnce(Cut.Kind kind, Backend backend) throws IOException {
    listener.backend = backend;
    packager.air(Air.programme(kind));

    listener
        .listen(serve(this::usual).url("/live.m3u8"), 80)
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.heardSeconds(26, 66)).isCloseTo(40, within(0.01));
    assertThat(listener.heardSeconds(0, 23)).isZero();
    assertThat(listener.troubles()).isEmpty();
    assertThat(listener.status().timedBy()).isEqualTo(TimedBy.ARRIVAL);
    List<String> requested = origins.get(0).requested;
    assertThat(requested.stream().filter(name -> name.matches("all-\\d.*")))
        .doesNotHaveDuplicates();
    assertThat(requested).filteredOn("live.m3u8"::equals).hasSizeLessThan(20);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPlaylistThatFreezesAfterAnAdGivesItOnceAndItsTimeIsNotHeard(boolean isDated)
      throws IOException {
    dateIf(isDated);
    packager.air(Air.programme(TS));

    listen(asOf(now -> Math.min(now, 61))).assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.heardSeconds(62, 200)).isZero();
    assertThat(listener.status().state()).isEqualTo(ChannelState.DOWN);
    assertThat(listener.status().reason())
        .isEqualTo("it is not live: its playlist has had nothing new for 30 s");
  }

  @Test
  void aSegmentThatTricklesInIsGivenUpAndAskedForAgain() throws IOException {
    packager.air(Air.programme(TS));
    String slow = packager.slots().get(8).piece().name();
    AtomicInteger tries = new AtomicInteger();

    listen(
            request -> {
              if (request.name().equals(slow) && tries.getAndIncrement() == 0) {
                request.exchange().sendResponseHeaders(200, 0);
                OutputStream body = request.exchange().getResponseBody();
                // A byte at each poll, until the listener hangs up.
                await().forever().until(() -> !sendsAByte(body));
              }
              return usual(request);
            })
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(tries).hasValue(2);
  }

  private static boolean sendsAByte(OutputStream body) {
    try {
      body.write(0x47);
      body.flush();
      return true;
    } catch (IOException hungUp) {
      return false;
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"5.6", "6.5"})
  void lengthsThatAreStatedWronglyLoseNoTimeAndMoveNoAiring(String stated) throws IOException {
    packager.air(Air.talk(TS), 0, 8).splice().air(Air.programme(TS));
    double adAt = packager.slots().get(8).airedAt() + AD_AT;

    listen(
            request ->
                request.name().equals("live.m3u8")
                    ? Answer.of(
                        packager
                            .playlist(listener.seconds())
                            .replaceAll("EXTINF:[56][\\d.]+", "EXTINF:" + stated))
                    : usual(request))
        .assertAired("tyres", 2, adAt);

    assertThat(listener.heardSeconds(55, 115)).isCloseTo(60, within(0.01));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aBackupIsTriedWhileItStillHasWhatTheFirstVariantLacks(boolean freezes) throws IOException {
    packager.window(4).air(Air.programme(TS));
    String variant = "#EXT-X-STREAM-INF:BANDWIDTH=64000\n%s/index.m3u8\n";

    listen(
            request -> {
              boolean isBroken = request.path().startsWith("/first/") && listener.seconds() > 44;
              if (request.name().equals("live.m3u8")) {
                return Answer.of(
                    "#EXTM3U\n" + variant.formatted("first") + variant.formatted("backup"));
              } else if (request.name().equals("index.m3u8")) {
                return Answer.of(packager.playlist(isBroken && freezes ? 44 : listener.seconds()));
              }
              return isBroken ? Answer.status(404) : usual(request);
            })
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.heardSeconds(30, 70)).isCloseTo(40, within(0.01));
  }

  @Test
  void aPlaylistThatEndsAfterAnAdGivesItOnce() throws IOException {
    packager.window(3).air(Air.programme(TS), 0, 10).end();

    listen().assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.status().reason()).isEqualTo("it is not live: its playlist has ended");
  }

  @ParameterizedTest
  @CsvSource({"false,false", "false,true", "true,false", "true,true"})
  void aPlaylistThatHadFrozenOrEndedBeforeGivesNothingAndFailsTheTest(
      boolean hasEnded, boolean isDated) throws IOException {
    dateIf(isDated);
    packager.air(Air.programme(TS), 7, 11);
    if (hasEnded) {
      packager.end();
    }

    assertThat(listen().airings()).isEmpty();
    assertThat(listener.heardSeconds(0, 200)).isZero();
    assertThatThrownBy(() -> listener.test(origins.get(0).url("/live.m3u8")))
        .hasMessageStartingWith("it is not live");
  }

  @Test
  void aDaemonThatRestartsDoesNotCountTheWindowAgain() throws IOException {
    packager.air(Air.programme(TS));
    String url = serve(this::usual).url("/live.m3u8");

    listener.listen(url, 63).listen(url, 100).assertAired("tyres", BY_ARRIVAL, AD_AT);
  }

  @Test
  void aDaemonThatRestartsInAnAdFindsItWholeInADatedWindow() throws IOException {
    packager.dated(Listener::timeAt).air(Air.programme(TS));
    String url = serve(this::usual).url("/live.m3u8");

    listener.listen(url, 52).waitUntil(62);
    listener.listen(url, 100).assertAired("tyres", BY_DATE, AD_AT);

    assertThat(listener.heardSeconds(30, 90)).isCloseTo(60, within(0.2));
  }

  @ParameterizedTest
  @ValueSource(doubles = {47.5, 49, 55})
  void anAiringAroundTheMomentOfConnectingIsFoundWhole(double joinedAt) throws IOException {
    packager.restart(1000).air(Air.programme(TS));
    listener.waitUntil(joinedAt);

    listen().assertAired("tyres", BY_ARRIVAL, AD_AT);
  }

  @ParameterizedTest
  @CsvSource({
    "TS,TS,BUNDLED",
    "FMP4,FMP4,BUNDLED",
    "PACKED,PACKED,BUNDLED",
    "TS,FMP4,BUNDLED",
    "TS,TS,INSTALLED",
    "FMP4,FMP4,INSTALLED"
  })
  void aSplicedAdCountsEachTimeThatItAirs(Cut.Kind kind, Cut.Kind adKind, Backend backend)
      throws IOException {
    listener.backend = backend;
    packager.air(Air.talk(kind), 0, 8).splice().air(Air.ad(adKind)).splice().air(Air.ad(adKind));
    if (kind == adKind) {
      packager.splice().air(Air.talk(kind), 12, 30);
    }

    listen().assertAired("tyres", BY_ARRIVAL, AD_AT, AD_AT + 12);
  }

  @ParameterizedTest
  @ValueSource(doubles = {0, 20, 90})
  void datesGiveTheTimeBehindAPackagersDelay(double delay) throws IOException {
    packager.dated(Listener::timeAt).delayed(delay).air(Air.programme(FMP4));

    listen().assertAired("tyres", BY_DATE, AD_AT);

    assertThat(listener.status().timedBy()).isEqualTo(TimedBy.PLAYLIST);
    assertThat(listener.published(Signal.class))
        .anyMatch(one -> one.state() == ChannelState.LIVE && one.timedBy() == TimedBy.PLAYLIST);
  }

  @ParameterizedTest
  @ValueSource(doubles = {3600, -3600, 60, -1.7e9, Double.NaN})
  void datesInAWrongZoneInTheFutureOrStuckLeaveItToArrival(double error) throws IOException {
    packager
        .dated(at -> Listener.timeAt(Double.isNaN(error) ? 0 : at + error))
        .air(Air.programme(TS));

    listen().assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.status().timedBy()).isEqualTo(TimedBy.ARRIVAL);
  }

  @Test
  void anAdWithDatesOfItsOwnIsAsLateAsTheProgramme() throws IOException {
    packager
        .delayed(20)
        .dated(
            at -> at > 47 && at < 59 ? Instant.EPOCH.plusSeconds((long) at) : Listener.timeAt(at));
    packager.air(Air.talk(TS), 0, 8).splice().air(Air.ad(TS)).splice().air(Air.talk(TS), 10, 30);

    listen().assertAired("tyres", BY_DATE, AD_AT);
  }

  @Test
  void datesThatJitterBreakNoAiring() throws IOException {
    packager.dated(at -> Listener.timeAt(at + 0.4 * Math.sin(at * at))).air(Air.programme(TS));

    listen().assertAired("tyres", 0.6, AD_AT);

    assertThat(listener.published(Detection.class).get(0).airtimeSeconds())
        .isCloseTo(12, within(0.1));
  }

  @ParameterizedTest
  @CsvSource({"503,1", "404,3", "599,1", "200,2", "503,40"})
  void aSegmentIsTriedAgainWhileItIsListed(int status, int failures) throws IOException {
    packager.air(Air.programme(TS));
    AtomicInteger left = new AtomicInteger(failures);

    listen(
            request ->
                !request.name().equals("all-9.ts") || left.getAndDecrement() <= 0
                    ? usual(request)
                    : status == 200 ? Answer.of("<html>Busy</html>") : Answer.status(status))
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.published(Detection.class)).hasSize(1);
    assertThat(listener.heardSeconds(30, 150)).isCloseTo(120, within(0.2));
  }

  @ParameterizedTest
  @EnumSource
  void aSegmentThatIsGoneOrGarbledIsNotHeardAndMovesNothing(Cut.Kind kind) throws IOException {
    packager.window(3).air(Air.programme(kind));

    listen(
            request ->
                request.name().startsWith("all-12.")
                    ? Answer.status(404)
                    : request.name().startsWith("all-6.")
                        ? Answer.of(new byte[30_000])
                        : usual(request))
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.heardSeconds(37.5, 41.5) + listener.heardSeconds(73.5, 77.5)).isZero();
    assertThat(listener.heardSeconds(30, 150)).isCloseTo(108, within(0.5));
  }

  @ParameterizedTest
  @ValueSource(ints = {503, 404, Listener.HANGS})
  void anOutageWithinTheWindowLosesNothing(int status) throws IOException {
    packager.air(Air.programme(TS));

    listen(request -> isBetween(55, 92) ? Answer.status(status) : usual(request))
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.published(Detection.class)).hasSize(1);
    assertThat(listener.heardSeconds(30, 150)).isCloseTo(120, within(0.2));
  }

  @ParameterizedTest
  @CsvSource({"false,0,0", "true,0,0", "false,0,45", "true,0,10", "false,90000,0", "false,6,0"})
  void aSequenceThatRestartsIsFollowed(boolean isDated, long number, double lost)
      throws IOException {
    dateIf(isDated);
    packager.air(Air.talk(TS), 0, 7).lose(lost).restart(number).air(Air.programme(TS), 7, 30);

    listen().assertAired("tyres", isDated ? BY_DATE : BY_ARRIVAL, AD_AT + lost);

    assertThat(listener.heardSeconds(43.5, 41.5 + lost)).isZero();
  }

  @Test
  void aSequenceThatRestartsUnderTheSameNamesIsFollowed() throws IOException {
    packager
        .air(Air.talk(TS), 0, 8)
        .restart(0)
        .air(Air.ad(TS))
        .splice()
        .air(Air.programme(TS), 10, 30);
    Map<Boolean, List<Packager.Slot>> runs =
        Map.of(false, packager.slots().subList(0, 8), true, packager.slots().subList(8, 30));

    listen(
            request -> {
              List<Packager.Slot> run = runs.get(listener.seconds() > 54.1);
              String playlist =
                  packager.playlist(
                      Math.min(listener.seconds(), run.get(run.size() - 1).publishedAt()));
              for (Packager.Slot slot : run) {
                playlist = playlist.replace(slot.piece().name(), "" + slot.number());
              }
              return request.name().matches("\\d+")
                  ? Answer.of(run.get(Integer.parseInt(request.name())).piece().bytes())
                  : Answer.of(playlist);
            })
        .assertAired("tyres", 3.2, AD_AT);
  }

  @Test
  void anEncoderThatPausesWithNoSignLeavesAGap() throws IOException {
    packager.air(Air.programme(TS), 0, 7).lose(40).air(Air.programme(TS), 7, 30);

    listen().assertAired("tyres", 3.2, AD_AT + 40);

    assertThat(listener.heardSeconds(44, 81)).isZero();
  }

  @ParameterizedTest
  @CsvSource({"false,2,false", "true,2,false", "false,5,false", "false,3,true", "true,3,true"})
  void segmentsThatAreSentAgainUnderNewNumbersCountOnce(
      boolean isDated, int count, boolean restarts) throws IOException {
    dateIf(isDated);
    packager.air(Air.programme(TS), 0, 10);
    (restarts ? packager.restart(0) : packager).replay(count).air(Air.programme(TS), 10, 30);

    listen().assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.published(Detection.class)).hasSize(1);
    assertThat(listener.heardSeconds(30, 150)).isCloseTo(120, within(1.2));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aPackagerThatLoopsItsLastSegmentsInventsNothing(boolean marksEachLoop) throws IOException {
    packager.dated(Listener::timeAt).air(Air.programme(TS), 0, 10);
    for (int loop = 0; loop < 9; loop++) {
      (marksEachLoop ? packager.splice() : packager).air(Air.programme(TS), 8, 10);
    }

    listen().assertAired("tyres", BY_DATE, AD_AT);

    assertThat(listener.heardSeconds(61, 200)).isZero();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void theSameAirFromAnotherEncoderIsNotHeardTwice(boolean isDated) throws IOException {
    dateIf(isDated);
    Cut spare = Air.cut("spare", Air.PROGRAMME, FMP4, "-b:a 64k");
    packager.air(Air.programme(TS), 0, 10).restart(0).resend(spare, 7, 10).air(spare, 10, 30);

    listen().assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.heardSeconds(30, 150)).isCloseTo(120, within(1.2));
    assertThat(listener.published(Detection.class)).hasSize(1);
  }

  @ParameterizedTest
  @ValueSource(ints = {7, 20})
  void cachesThatAreBehindByTurnsRepeatNothing(int behindSeconds) throws IOException {
    packager.air(Air.programme(TS));

    listen(asOf(now -> now > 35 && (int) now / 5 % 3 > 0 ? now - behindSeconds : now))
        .assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.heardSeconds(30, 140)).isCloseTo(110, within(0.2));
  }

  @Test
  void aPlaylistWithNoSequenceNumbersIsFollowed() throws IOException {
    packager.window(3).air(Air.programme(TS));

    listen(
            request ->
                request.name().equals("live.m3u8")
                    ? Answer.of(
                        packager
                            .playlist(listener.seconds())
                            .replaceFirst("#EXT-X-MEDIA-SEQ.*\n", ""))
                    : usual(request))
        .assertAired("tyres", 3.2, AD_AT);
  }

  @Test
  void aCookieWithAPathIsSentBack() throws IOException {
    packager.air(Air.programme(TS));
    Origin origin =
        serve(
            request ->
                request.name().equals("enter")
                    ? new Answer(
                        302,
                        new byte[0],
                        Map.of("Location", "a/live.m3u8", "Set-Cookie", "pass=1; Path=/"))
                    : request.header("Cookie").equals("pass=1")
                        ? usual(request)
                        : Answer.status(403));

    listener.listen(origin.url("/radio/enter"), 80).assertAired("tyres", BY_ARRIVAL, AD_AT);
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aTokenThatExpiresInAnAdIsRenewedWithNoBreak(boolean numbersAnew) throws IOException {
    packager.window(4).air(Air.programme(TS));
    Origin origin =
        serve(
            request -> {
              long token = (long) listener.seconds() / 25;
              String playlist = packager.playlist(listener.seconds());
              long first = Long.parseLong(playlist.replaceFirst("(?s).*SEQUENCE:(\\d+).*", "$1"));
              if (request.name().equals("master.m3u8")) {
                return Answer.of(
                    "#EXTM3U\n#EXT-X-STREAM-INF:BANDWIDTH=64000\n"
                        + token
                        + "/"
                        + first
                        + "/live.m3u8\n");
              } else if (!request.path().startsWith("/" + token + "/")) {
                return Answer.status(403);
              }
              long number =
                  first - (numbersAnew ? Long.parseLong(request.path().split("/", -1)[2]) : 0);
              return request.name().equals("live.m3u8")
                  ? Answer.of(playlist.replaceFirst("SEQUENCE:\\d+", "SEQUENCE:" + number))
                  : usual(request);
            });

    listener.listen(origin.url("/master.m3u8"), 170).assertAired("tyres", BY_ARRIVAL, AD_AT);

    assertThat(listener.troubles()).isEmpty();
    assertThat(listener.heardSeconds(30, 150)).isCloseTo(120, within(0.2));
  }

  @ParameterizedTest
  @CsvSource({"false,6", "true,6", "false,12", "true,12", "true,24"})
  void aPreRollInAListenersOwnPlaylistGivesNoAiring(boolean isDated, int secondsAtOnce)
      throws IOException {
    dateIf(isDated);
    packager.lose(26.9 - secondsAtOnce).air(Air.ad(TS)).splice().air(Air.ad(TS)).splice();
    double liveFrom = packager.seconds();
    packager.air(Air.programme(TS), 7, 30);

    listen().assertAired("tyres", BY_ARRIVAL, liveFrom + 6);

    assertThat(listener.heardSeconds(0, liveFrom)).isLessThan(0.5);
  }

  @Test
  void theTestPassesALivePlaylistAndSaysHowItIsTimed() throws IOException {
    packager.dated(Listener::timeAt).air(Air.programme(PACKED));

    StreamProbe probe = listener.test(serve(this::usual).url("/live.m3u8"));

    assertThat(probe.container()).isEqualTo("hls");
    assertThat(probe.timedBy()).isEqualTo("playlist");
    assertThat(probe.levelDbfs()).isBetween(-40.0, -5.0);
  }
}
