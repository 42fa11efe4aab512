package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.sun.net.httpserver.HttpServer;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Air;
import io.spotwatch.support.Broadcaster;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/**
 * Streams that misbehave. They run in real time, so one daemon listens to all of them at once, and
 * each test then looks at its own channel.
 */
@Order(3)
class StreamsIT {
  /** Tyres from 8 to 20 s, and coffee from 34 to 40 s. */
  private static final Sound PROGRAMME =
      Studio.talk(8).then(Studio.TYRES, Studio.song(14), Studio.COFFEE, Sound.speech(52, 20));

  /** The mount with an intro has this much talk first, for its listeners to connect in. */
  private static final int LEAD_SECONDS = 20;

  private static final String PASSWORD = "hunter2";
  private static final Map<String, Broadcaster> STATIONS = new LinkedHashMap<>();
  private static final List<AutoCloseable> RUNNING = new ArrayList<>();
  private static final Map<Product, Instant> ICECAST_BEGAN = new LinkedHashMap<>();

  @TempDir static Path folder;
  private static Product daemon;
  private static Product withInstalledFfmpeg;

  @BeforeAll
  static void goOnAir() throws Exception {
    Tools.need("ffmpeg", "ffmpeg");
    Tools.need("icecast2", "icecast2");
    Studio.saveAds(folder);
    Path wav = PROGRAMME.save(folder.resolve("programme.wav"));
    byte[] mp3 = mp3(wav, "-ar 48000 -ac 2");
    byte[] corrupt = mp3.clone();
    Arrays.fill(corrupt, mp3.length * 25 / 60, mp3.length * 26 / 60, (byte) 0xFF);
    byte[] changing = mp3(wav, "-ar 32000 -ac 1");
    System.arraycopy(mp3, 0, changing, 0, mp3.length * 26 / 60);
    Broadcaster.Script steady = listener -> listener.play(0, 60);

    station(
        "drops",
        mp3,
        listener -> listener.play(0, 13),
        Broadcaster.Listener::refuse,
        listener -> listener.playFrom(15.5));
    station("refuses", mp3, Broadcaster.Listener::refuse, Broadcaster.Listener::refuse, steady);
    station(
        "replays",
        mp3,
        listener -> listener.play(0, 14),
        listener -> listener.play(20, 24),
        listener -> listener.play(20, 60));
    station("corrupt", corrupt, steady);
    station("changes", changing, steady);
    station(
        "stalls",
        mp3,
        listener -> {
          listener.play(0, 24);
          listener.stall();
        },
        steady);
    Path other = Studio.song(60).save(folder.resolve("other.wav"));
    Path multiplex =
        Tools.ffmpeg(
            other,
            "-i "
                + wav
                + " -map 0 -map 0 -map 0 -map 1 -map 0 -ar 48000 -b:a 32k -metadata:s:a language=deu -metadata:s:a:1 language=eng"
                + " -disposition:a:2 visual_impaired"
                + " -program program_num=1:st=0 -program program_num=2:st=1:st=2:st=3:st=4 -muxrate 400k",
            folder.resolve("tv.ts"));
    STATIONS.put("tv", new Broadcaster(Files.readAllBytes(multiplex), "video/mp2t", 60, steady));
    STATIONS.put("jumps-ts", jumping(wav, 8, "-c:a mp2 -pes_payload_size 500", "ts", "video/mp2t"));
    STATIONS.put(
        "jumps-flv",
        jumping(wav, 600, "-c:a libmp3lame -compression_level 9", "flv", "video/x-flv"));
    RUNNING.addAll(STATIONS.values());

    cutForHls(wav);
    StringBuilder yaml = new StringBuilder("channels:\n");
    STATIONS.forEach(
        (id, station) ->
            yaml.append(
                "  - {id: %s, url: 'http://me:%s@%s/live?key=%s', stallTimeout: %s}\n"
                    .formatted(
                        id,
                        PASSWORD,
                        station.address(),
                        PASSWORD,
                        id.equals("tv")
                            ? "20s, program: 2, language: deu"
                            : id.equals("refuses") ? "20s" : "6s")));
    yaml.append("  - {id: hls, url: '%s', stallTimeout: 8s}\n".formatted(serveHls()));
    int icecastPort = startIcecast();
    yaml.append("  - {id: icecast, url: 'http://127.0.0.1:%d/live'}\n".formatted(icecastPort));
    String intro = "  - {id: intro, url: 'http://127.0.0.1:" + icecastPort + "/%s'}\n";
    Path late = Sound.speech(53, LEAD_SECONDS).then(PROGRAMME).save(folder.resolve("late.wav"));
    daemon = Product.daemon(folder, yaml + intro.formatted("intro"));
    RUNNING.add(daemon);
    ICECAST_BEGAN.put(daemon, Instant.now());
    feedIcecast(wav, icecastPort, "live");
    feedIcecast(late, icecastPort, "intro");
    Path second = folder.resolve("installed");
    Studio.saveAds(second);
    withInstalledFfmpeg =
        Product.daemon(
            second,
            "ffmpeg: "
                + Tools.need("ffmpeg", "ffmpeg")
                + "\nchannels:\n"
                + intro.formatted("later")
                + "  - {id: hls, url: '%s'}\n".formatted(serveHls()));
    RUNNING.add(withInstalledFfmpeg);
    // A mount of its own, because a busy machine may take longer to start it than the lead lasts.
    ICECAST_BEGAN.put(withInstalledFfmpeg, Instant.now());
    feedIcecast(late, icecastPort, "later");
  }

  private static void feedIcecast(Path wav, int port, String mount) throws IOException {
    List<String> arguments = new ArrayList<>(List.of("-re", "-i", wav.toString()));
    arguments.addAll(List.of("-b:a", "64k", "-ar", "48000", "-compression_level", "9"));
    arguments.addAll(List.of("-content_type", "audio/mpeg", "-f", "mp3"));
    arguments.add("icecast://source:feed@127.0.0.1:" + port + "/" + mount);
    RUNNING.add(Tools.program().start(arguments));
  }

  @AfterAll
  static void goOffAir() throws Exception {
    for (AutoCloseable part : RUNNING) {
      part.close();
    }
  }

  private static byte[] mp3(Path wav, String options) throws IOException {
    return Files.readAllBytes(
        Tools.ffmpeg(
            wav,
            options + " -b:a 64k -write_xing 0 -id3v2_version 0",
            folder.resolve("coded.mp3")));
  }

  /** Its timestamps jump ahead at 25 s, with no break in the programme. */
  private static Broadcaster jumping(
      Path wav, int seconds, String options, String extension, String mediaType)
      throws IOException {
    String jump = "-af aresample=48000,asetpts=PTS+gte(T\\,25)*" + seconds + "/TB -b:a 64k ";
    byte[] content =
        Files.readAllBytes(Tools.ffmpeg(wav, jump + options, folder.resolve("jumps." + extension)));
    return new Broadcaster(content, mediaType, 60, listener -> listener.play(0, 60));
  }

  private static void station(String id, byte[] mp3, Broadcaster.Script... scripts)
      throws IOException {
    STATIONS.put(id, new Broadcaster(mp3, "audio/mpeg", 60, scripts));
  }

  private static void cutForHls(Path wav) throws IOException {
    Tools.ffmpeg(wav, "-ar 48000 -t 28 -hls_time 2 -hls_list_size 0", folder.resolve("hls/a.m3u8"));
    Tools.ffmpeg(
        wav,
        "-ar 48000 -ss 28 -hls_time 2 -hls_list_size 0 -output_ts_offset 5000",
        folder.resolve("hls/b.m3u8"));
    Files.delete(folder.resolve("hls/a11.ts"));
  }

  /**
   * A live playlist of 2 s segments. One hangs at first, one is missing, one is a splice, and then
   * it freezes.
   */
  private static String serveHls() throws IOException {
    AtomicReference<Instant> began = new AtomicReference<>();
    AtomicBoolean hasHung = new AtomicBoolean();
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8);
    server.createContext(
        "/",
        exchange -> {
          began.compareAndSet(null, Instant.now());
          if (exchange.getRequestURI().getPath().equals("/a6.ts") && !hasHung.getAndSet(true)) {
            return;
          }
          int newest =
              (int)
                  Math.min(23, 2 + Duration.between(began.get(), Instant.now()).toMillis() / 2000);
          int first = Math.max(0, newest - 5);
          Path segment = folder.resolve("hls" + exchange.getRequestURI().getPath());
          String playlist =
              IntStream.rangeClosed(first, newest)
                  .mapToObj(
                      n ->
                          (n == 14 ? "#EXT-X-DISCONTINUITY\n" : "")
                              + "#EXTINF:2,\n"
                              + (n < 14 ? "a" + n : "b" + (n - 14))
                              + ".ts\n")
                  .collect(
                      Collectors.joining(
                          "",
                          "#EXTM3U\n#EXT-X-TARGETDURATION:2\n#EXT-X-MEDIA-SEQUENCE:" + first + "\n",
                          ""));
          byte[] body =
              segment.endsWith("live.m3u8")
                  ? playlist.getBytes(US_ASCII)
                  : Files.exists(segment) ? Files.readAllBytes(segment) : new byte[0];
          exchange.sendResponseHeaders(
              body.length > 0 ? 200 : 404, body.length > 0 ? body.length : -1);
          exchange.getResponseBody().write(body);
          exchange.close();
        });
    server.start();
    RUNNING.add(() -> server.stop(0));
    return "http://127.0.0.1:" + server.getAddress().getPort() + "/live.m3u8";
  }

  private static int startIcecast() throws IOException {
    int port = EmbeddedBroker.freePort(0);
    String dropRoot =
        System.getProperty("user.name").equals("root")
            ? "<changeowner><user>nobody</user><group>nogroup</group></changeowner>"
            : "";
    // The server may run as another user.
    Path web =
        Files.createTempDirectory(
            "icecast",
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwxr-xr-x")));
    RUNNING.add(() -> Folders.deleteTree(web));
    Files.write(
        web.resolve("intro.mp3"), Air.mp3(Studio.song(3).then(Studio.COFFEE, Studio.TYRES)));
    Path config =
        Files.writeString(
            folder.resolve("icecast.xml"),
            """
            <icecast>
              <hostname>localhost</hostname>
              <authentication><source-password>feed</source-password></authentication>
              <listen-socket><port>%d</port><bind-address>127.0.0.1</bind-address></listen-socket>
              <limits><sources>3</sources><burst-size>131072</burst-size></limits>
              <mount><mount-name>/intro</mount-name><intro>/intro.mp3</intro></mount>
              <mount><mount-name>/later</mount-name><intro>/intro.mp3</intro></mount>
              <paths><webroot>%s</webroot><adminroot>/usr/share/icecast2/admin</adminroot></paths>
              <logging><accesslog>-</accesslog><errorlog>-</errorlog></logging>
              <security>%s</security>
            </icecast>
            """
                .formatted(port, web, dropRoot));
    Process icecast =
        new ProcessBuilder("icecast2", "-c", config.toString())
            .redirectErrorStream(true)
            .redirectOutput(ProcessBuilder.Redirect.DISCARD)
            .start();
    RUNNING.add(icecast::destroyForcibly);
    return port;
  }

  /** A channel's detections, once its last ad has aired. */
  private static List<Detection> found(String channel) {
    return found(daemon, channel);
  }

  private static List<Detection> found(Product daemon, String channel) {
    Supplier<List<Detection>> own =
        () ->
            daemon.detections().stream()
                .filter(detection -> detection.channel().equals(channel))
                .toList();
    Product.eventually()
        .untilAsserted(
            () ->
                assertThat(own.get())
                    .as(daemon.err())
                    .anyMatch(detection -> detection.templateId().equals("coffee")));
    assertThat(own.get()).extracting(Detection::templateId).containsExactly("tyres", "coffee");
    assertThat(own.get().get(1).complete()).isTrue();
    return own.get();
  }

  private static void assertOnTime(String channel, double toleranceSeconds) {
    assertThat(found(channel))
        .zipSatisfy(
            List.of(8.0, 34.0),
            (detection, due) ->
                assertThat(STATIONS.get(channel).secondsAfterStart(detection.start()))
                    .isCloseTo(due, within(toleranceSeconds)));
  }

  private static List<CoverageInterval> heard(String channel) {
    return new StoreReader(StoreSettings.in(folder.resolve("data")))
        .coverage()
        .heard(channel, Instant.EPOCH, Instant.now());
  }

  @Test
  void aDropInMidAiringIsOneDetectionWithAGapAndTheGapIsRecorded() {
    assertOnTime("drops", 0.6);
    assertThat(found("drops").get(0).gaps()).hasSize(1);
    Product.eventually().untilAsserted(() -> assertThat(heard("drops")).hasSize(2));
  }

  @Test
  void aServerThatRefusesIsDownUntilItAnswers() {
    assertOnTime("refuses", 0.6);
    assertThat(daemon.states("refuses")).startsWith(ChannelState.DOWN, ChannelState.LIVE);
    assertThat(daemon.signals())
        .anyMatch(
            signal ->
                signal.channel().equals("refuses")
                    && String.valueOf(signal.reason()).contains("Server"));
  }

  @Test
  void aReplayOnEachConnectGivesRightTimesAndNoSecondDetection() {
    assertOnTime("replays", 0.6);
    assertThat(found("replays").get(0).complete()).isTrue();
  }

  @Test
  void aStallIsBrokenAndReconnected() {
    assertOnTime("stalls", 0.6);
    assertThat(daemon.err()).contains("[stalls] No audio: nothing arrived for 6 s");
  }

  @ParameterizedTest
  @ValueSource(strings = {"corrupt", "changes"})
  void corruptFramesAndAChangeOfFormatAreCarriedOnThrough(String channel) {
    assertOnTime(channel, 1.5);
  }

  @Test
  void ofThreeTracksInTheChosenProgrammeAndLanguageOnlyTheMainSoundIsHeard() {
    assertThat(found("tv")).allMatch(Detection::complete);
  }

  @ParameterizedTest
  @ValueSource(strings = {"jumps-ts", "jumps-flv"})
  void timestampsThatJumpWhileNoTimePassesMoveNoAiringAndAreLogged(String channel) {
    assertOnTime(channel, 0.8);
    assertThat(daemon.err()).contains("[" + channel + "] The stream's timestamps jumped by");
  }

  @Test
  void hlsCarriesOnPastAHangAMissingSegmentAndASpliceAndNoticesAFrozenPlaylist() {
    List<Detection> found = found("hls");

    assertThat(Duration.between(found.get(0).start(), found.get(1).start()).toMillis())
        .isCloseTo(26_000, within(1000L));
    assertThat(found).allMatch(Detection::complete);
    assertThat(found(withInstalledFfmpeg, "hls")).allMatch(Detection::complete);
    daemon.awaitLog("[hls] No audio: it is not live: its playlist has had nothing new for 8 s");
    assertThat(heard("hls")).hasSizeGreaterThan(1);
  }

  @Test
  void aRealIcecastServerIsTimedRightDespiteItsBurst() {
    assertThat(found("icecast")).allMatch(Detection::complete);
    assertThat(
            Duration.between(ICECAST_BEGAN.get(daemon), found("icecast").get(1).start()).toMillis())
        .isBetween(33_500L, 37_000L);
  }

  @Test
  void aRealIcecastServersIntroGivesNoAiringWithEitherFfmpeg() {
    for (Product listener : List.of(daemon, withInstalledFfmpeg)) {
      List<Detection> found = found(listener, "intro");

      assertThat(found).allMatch(Detection::complete);
      assertThat(
              Duration.between(ICECAST_BEGAN.get(listener), found.get(1).start()).toMillis()
                  - 1000 * LEAD_SECONDS)
          .isBetween(33_500L, 38_000L);
    }
  }

  @Test
  void passwordsInUrlsReachNoLogEventOrMetric() throws Exception {
    found("refuses");

    assertThat(
            daemon.err()
                + daemon.out()
                + daemon.get("/metrics").body()
                + daemon.get("/api/v1/channels").body())
        .contains("Server returned 503")
        .doesNotContain(PASSWORD);
  }
}
