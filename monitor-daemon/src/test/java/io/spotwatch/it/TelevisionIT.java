package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Pictures;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.publish.EvidenceFetcher;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.objects.StoredObject;
import io.spotwatch.support.Broadcaster;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Proofs;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import io.spotwatch.support.Tv;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Function;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TelevisionIT extends BrowserTest {

  /** Version b on One at 11 s, and version a on Two at 13 s. */
  private Broadcaster multiplex(AtomicInteger connections) throws IOException {
    Path one = Tv.broadcast("b", 11, "null", Tv.MPEG2, folder.resolve("one.ts"));
    Path two = Tv.broadcast("a", 13, "null", Tv.MPEG2, folder.resolve("two.ts"));
    Path both =
        Tools.ffmpeg(
            one,
            "-i "
                + two
                + " -map 0 -map 1 -c copy -muxrate 6016k -program title=One:program_num=1:st=0:st=1 -program title=Two:program_num=2:st=2:st=3",
            folder.resolve("mux.ts"));
    return new Broadcaster(
        Arrays.copyOf(Files.readAllBytes(both), 27 * 752_000),
        "video/mp2t",
        27,
        listener -> {
          connections.incrementAndGet();
          listener.play(0, 27);
          listener.stall();
        });
  }

  private static HttpResponse<byte[]> get(Product daemon, String path, String token)
      throws Exception {
    return Product.send(
        daemon.request("/api/v1/" + path).header("Authorization", "Bearer " + token),
        HttpResponse.BodyHandlers.ofByteArray());
  }

  private String tokenFor(String name, String advertiser) throws IOException {
    return Product.run(
            0,
            folder,
            "tokens",
            "add",
            name,
            "--config",
            "spotwatch.yaml",
            "--role",
            "viewer",
            "--advertiser",
            advertiser)
        .out()
        .strip();
  }

  @Test
  void oneConnectionGivesEachProgrammesVersionWithItsPicturesEverywhere(@TempDir Path elsewhere)
      throws Exception {
    Tv.saveAds(folder);
    Tv.saveAds(elsewhere);
    AtomicInteger connections = new AtomicInteger();
    try (Bus bus = new Bus();
        Broadcaster station = multiplex(connections);
        Product daemon =
            Product.daemon(
                folder,
                bus.yaml()
                    + """
            evidence: {video: true}
            channels:
              - {id: mux, url: 'http://%s/', program: all, loudness: ebu-r128, stallTimeout: 1m}
              - {id: second, url: 'http://%1$s/', program: 2, stallTimeout: 1m}
            """
                        .formatted(station.address()))) {
      List<Detection> found = bus.awaitDetections(2);

      assertThat(connections).hasValue(1);
      assertThat(found)
          .extracting(
              Detection::channel,
              Detection::templateId,
              Detection::alternatives,
              one -> one.loudness() != null)
          .containsExactly(
              tuple("mux-One", "sofa-b", List.of(), true),
              tuple("second", "sofa-a", List.of(), false));
      Detection first = found.get(0);
      assertThat(station.secondsAfterStart(first.start())).isCloseTo(11, within(2.0));
      assertThat(first.loudness().integratedLufs()).isBetween(-24.0, -16.0);
      assertVideoIsInStep(bus, first);
      assertProofsHavePictures(daemon, first);

      browser.get(daemon.address() + "#/detections/" + first.id());
      see("they rule out sofa-a", "Master of sofa-b", "LUFS");
      Product.eventually()
          .until(
              () ->
                  (Boolean)
                      browser.executeScript(
                          "return [...document.images].every(image => image.naturalWidth > 0) && document.querySelector('video').readyState >= 2"));
      look("pictures");

      String picture =
          "detections/"
              + first.id()
              + "/picture?sha256="
              + first.evidence().stills().get(0).onAir().sha256();
      String client = tokenFor("sofas", "Sofa So Good");
      String rival = tokenFor("tyres", "Zoom");
      Product.eventually().until(() -> get(daemon, picture, client).statusCode() == 200);
      Product.eventually().until(() -> get(daemon, picture, rival).statusCode() == 404);
      daemon.stop();

      assertRestoredAndCollected(bus, first, picture, elsewhere);
    }
  }

  private void assertVideoIsInStep(Bus bus, Detection found) throws Exception {
    Evidence video = found.evidence().video();
    try (EvidenceFetcher fetcher = new EvidenceFetcher(bus.settings(), Clock.SYSTEM)) {
      Path file = Files.write(folder.resolve("airing.mp4"), fetcher.fetch(found.id(), video));
      double startSeconds = Tools.locate(Studio.COFFEE, file);
      Path frame =
          Tools.ffmpeg(
              file, "-ss " + (startSeconds + 1) + " -frames:v 1", folder.resolve("frame.png"));

      assertThat(video.seconds()).isCloseTo(Tv.SPOT_SECONDS + 6, within(0.1));
      assertThat(startSeconds).isCloseTo(3, within(0.06));
      assertThat(Tv.secondsOf(Files.readAllBytes(frame))).isCloseTo(1, within(0.08));
    }
  }

  private void assertProofsHavePictures(Product daemon, Detection found) throws Exception {
    Function<String, byte[]> report =
        format -> {
          try {
            return Product.send(
                    daemon.request("/api/v1/report?channel=mux-One&format=" + format),
                    HttpResponse.BodyHandlers.ofByteArray())
                .body();
          } catch (IOException | InterruptedException failure) {
            throw new AssertionError(failure);
          }
        };
    Map<String, byte[]> zip = Proofs.unzip(report.apply("zip"));
    List<String> shown =
        found.evidence().withMasters("sofa-b"::equals).pictures().stream()
            .map(Evidence::sha256)
            .toList();

    assertThat(zip.values().stream().map(Digests::of)).containsAll(shown);
    assertThat(new String(zip.get("SHA256SUMS.txt"), UTF_8)).contains(shown);
    assertThat(new String(zip.get("index.html"), UTF_8))
        .contains("<img loading=\"lazy\" alt=\"\" src=\"masters/sofa-b_", "LUFS");
    try (PDDocument pdf = Loader.loadPDF(report.apply("pdf"))) {
      assertThat(pdf.getPage(0).getResources().getXObjectNames()).hasSize(shown.size() - 1);
    }
    assertThat(new String(report.apply("csv"), UTF_8))
        .contains("loudnessPass", "," + found.loudness().integratedLufs() + ",");
  }

  private void assertRestoredAndCollected(Bus bus, Detection found, String picture, Path collecting)
      throws Exception {
    try (Product collector = Product.daemon(collecting, bus.yaml() + "  collect: true\n")) {
      Product.eventually().until(() -> collector.get("/api/v1/" + picture).statusCode() == 200);
    }
    Path restored = Files.createDirectories(folder.resolve("restored"));
    Product.configure(restored, "");
    Product.run(0, folder, "backup", "--config", "spotwatch.yaml", "--output", "site.tar");
    Product.run(0, restored, "restore", "--config", "spotwatch.yaml", "../site.tar");
    try (StoreReader store = new StoreReader(StoreSettings.in(restored.resolve("data")))) {
      StoredObject clip = store.airings().find(found.id()).orElseThrow().evidence();
      for (Evidence file : found.evidence().pictures()) {
        assertThat(Digests.of(clip.picture(file).bytes())).isEqualTo(file.sha256());
      }
    }
  }

  @Test
  void aPictureDecoderThatKeepsCrashingCostsNoDetection() throws Exception {
    Tv.saveAds(folder);
    Tv.broadcast("b", 4, "null", Tv.MPEG2, folder.resolve("tv.ts"));
    try (Product scan =
        Product.start(
            folder,
            "scan",
            "--templates",
            "ads",
            "--format",
            "jsonl",
            "--start",
            Bus.START,
            "--data",
            "data",
            "tv.ts")) {
      Product.eventually()
          .pollInterval(Duration.ofMillis(5))
          .until(
              () -> {
                ProcessHandle.of(scan.pid()).stream()
                    .flatMap(ProcessHandle::descendants)
                    .filter(child -> child.info().commandLine().orElse("").contains("avfilter"))
                    .forEach(ProcessHandle::destroyForcibly);
                return !scan.isAlive();
              });
      scan.awaitExit(0);

      assertThat(scan.detections())
          .singleElement()
          .satisfies(
              found -> {
                assertThat(found.complete()).isTrue();
                assertThat(found.evidence().bytes()).isPositive();
                assertThat(found.pictures().seen()).isFalse();
              });
    }
  }

  @Test
  void aVersionThatIsRemovedWhileAnotherAirsIsStillRuledOut() throws Exception {
    Path ads = Tv.saveAds(folder);
    try (Broadcaster station = multiplex(new AtomicInteger());
        Product daemon =
            Product.daemon(
                folder,
                "channels: [{id: one, url: 'http://%s/', program: 1, stallTimeout: 1m}]\n"
                    .formatted(station.address()))) {
      Product.eventually()
          .until(() -> daemon.signals().stream().anyMatch(signal -> signal.triggerId() != null));
      Files.writeString(ads.resolve("templates.csv"), "file,advertiser\nsofa-b.mp4,Sofa So Good\n");
      Files.delete(ads.resolve("sofa-a.mp4"));

      Detection found = daemon.awaitDetections(1).get(0);

      assertThat(found.templateId()).isEqualTo("sofa-b");
      assertThat(found.pictures()).isEqualTo(new Pictures(true, List.of("sofa-a"), null));
    }
  }

  @Test
  void anInstalledFfmpegSharesAPortAndMeasuresLoudnessAndSaysThatItHasNoPictures()
      throws Exception {
    Tv.saveAds(folder);
    Path one = Tv.broadcast("b", 6, "null", Tv.MPEG2, folder.resolve("one.ts"));
    String url = "udp://127.0.0.1:" + Tools.freePort();
    try (Product daemon =
        Product.daemon(
            folder,
            """
        ffmpeg: %s
        channels:
          - {id: one, url: '%s', program: 1, loudness: atsc-a85}
          - {id: two, url: '%2$s', program: 2}
          - {id: none, url: '%2$s', program: 3, stallTimeout: 5s}
        """
                .formatted(Tools.need("ffmpeg", "ffmpeg"), url))) {
      Tools.run(
          "ffmpeg",
          "-nostdin",
          "-re",
          "-i",
          one,
          "-map",
          "0",
          "-map",
          "0",
          "-c",
          "copy",
          "-program",
          "program_num=1:st=0:st=1",
          "-program",
          "program_num=2:st=2:st=3",
          "-f",
          "mpegts",
          url + "?pkt_size=1316");

      List<Detection> found = daemon.awaitDetections(2);
      assertThat(found)
          .extracting(
              Detection::channel,
              airing -> airing.loudness() != null && airing.loudness().pass() != null)
          .containsExactlyInAnyOrder(tuple("one", true), tuple("two", false));
      assertThat(found)
          .extracting(airing -> airing.pictures().reason())
          .allMatch(reason -> reason.contains("need the bundled ffmpeg"));
      daemon.awaitLog("it has no programme 3; check program. It has programme 1");
    }
  }
}
