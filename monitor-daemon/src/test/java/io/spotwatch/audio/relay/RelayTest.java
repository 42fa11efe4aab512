package io.spotwatch.audio.relay;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.decode.AudioStream;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import java.util.zip.GZIPOutputStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** Streams from real loopback servers, with good and bad certificates, through either ffmpeg. */
@Timeout(120)
class RelayTest {
  private static final List<HttpServer> SERVERS = new ArrayList<>();

  /** The paths that reached a server which should never have been trusted. */
  private static final List<String> LEAKED = new CopyOnWriteArrayList<>();

  @TempDir static Path folder;
  private static TrustedAuthorities authorities;
  private static Certificates trusted;
  private static Certificates misnamedCertificate;
  private static String plain;
  private static String good;
  private static String unknown;
  private static String misnamed;

  @BeforeAll
  static void serve() throws Exception {
    Path wav = Studio.talk(8).save(folder.resolve("talk.wav"));
    Tools.ffmpeg(wav, "-ar 48000 -b:a 64k -write_xing 0", folder.resolve("radio.mp3"));
    Tools.ffmpeg(wav, "-ar 48000 -t 4", folder.resolve("a.ts"));
    Tools.ffmpeg(wav, "-ar 48000 -ss 4 -output_ts_offset 4.03", folder.resolve("b.ts"));
    Files.copy(folder.resolve("a.ts"), folder.resolve("segment-1"));
    Files.copy(folder.resolve("b.ts"), folder.resolve("segment-2.jpg"));
    Files.write(folder.resolve("key"), new byte[16]);
    trusted = Certificates.issue(folder, "good", "dns:localhost,ip:127.0.0.1");
    misnamedCertificate = Certificates.issue(folder, "misnamed", "dns:other.example");
    authorities = new TrustedAuthorities(List.of(trusted.pem(), misnamedCertificate.pem()));
    plain = start(null, false);
    good = start(trusted, false);
    unknown = start(Certificates.issue(folder, "unknown", "dns:localhost,ip:127.0.0.1"), true);
    misnamed = start(misnamedCertificate, true);
    Path keyInfo =
        Files.writeString(
            folder.resolve("key.txt"), good + "/key\n" + folder.resolve("key") + "\n");
    Tools.ffmpeg(
        wav,
        "-ar 48000 -hls_time 2 -hls_list_size 0 -hls_key_info_file " + keyInfo,
        folder.resolve("locked.m3u8"));
    Tools.ffmpeg(
        wav,
        "-ar 48000 -hls_time 2 -hls_list_size 0 -hls_segment_type fmp4",
        folder.resolve("fragments.m3u8"));
  }

  @AfterAll
  static void stop() {
    SERVERS.forEach(server -> server.stop(0));
  }

  /** Serves the folder, in chunks; /go?URL redirects, and /zipped/NAME is compressed. */
  private static String start(Certificates certificate, boolean isImpostor) throws IOException {
    InetSocketAddress address = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);
    HttpServer server =
        certificate == null ? HttpServer.create(address, 8) : HttpsServer.create(address, 8);
    if (server instanceof HttpsServer secure) {
      secure.setHttpsConfigurator(new HttpsConfigurator(certificate.server()));
    }
    server.createContext(
        "/",
        exchange -> {
          String path = exchange.getRequestURI().getPath();
          if (isImpostor) {
            LEAKED.add(path);
          }
          Path file = folder.resolve(path.substring(path.lastIndexOf('/') + 1));
          if (path.equals("/go")) {
            exchange.getResponseHeaders().add("Location", exchange.getRequestURI().getRawQuery());
            exchange.sendResponseHeaders(302, -1);
          } else if (path.startsWith("/private/")
              && !"Basic bWU6aHVudGVyMg=="
                  .equals(exchange.getRequestHeaders().getFirst("Authorization"))) {
            exchange.getResponseHeaders().add("WWW-Authenticate", "Basic realm=\"radio\"");
            exchange.sendResponseHeaders(401, -1);
          } else if (Files.isRegularFile(file)) {
            boolean zips = path.startsWith("/zipped/");
            exchange.getResponseHeaders().add("Content-Encoding", zips ? "gzip" : "identity");
            exchange.sendResponseHeaders(200, 0);
            try (OutputStream body =
                zips
                    ? new GZIPOutputStream(exchange.getResponseBody())
                    : exchange.getResponseBody()) {
              Files.copy(file, body);
            }
          } else {
            exchange.sendResponseHeaders(404, -1);
          }
          exchange.close();
        });
    server.start();
    SERVERS.add(server);
    return (certificate == null ? "http" : "https")
        + "://localhost:"
        + server.getAddress().getPort();
  }

  private static String playlist(String... segments) throws IOException {
    String text =
        Stream.of(segments)
            .map(segment -> "#EXTINF:4,\r\n" + segment + "\r\n")
            .collect(
                Collectors.joining(
                    "", "#EXTM3U\r\n#EXT-X-TARGETDURATION:4\r\n", "#EXT-X-ENDLIST\r\n"));
    return "/"
        + Files.writeString(folder.resolve(UUID.randomUUID().toString()), text).getFileName();
  }

  /** How much audio came, and why no more did. */
  private record Outcome(double seconds, String reason) {}

  private static Outcome listen(String url, Backend backend) {
    return listen(url, backend, Map.of());
  }

  private static Outcome listen(String url, Backend backend, Map<String, String> environment) {
    double seconds = 0;
    try (AudioStream stream =
        new AudioStream(
            url,
            TrackChoice.MAIN,
            Duration.ofSeconds(10),
            backend.ffmpeg(),
            new Dialer(authorities, environment))) {
      PcmFormat format = stream.open().format();
      while (true) {
        seconds += stream.next() instanceof Piece.Pcm pcm ? format.seconds(pcm.length()) : 0;
      }
    } catch (IOException ended) {
      return new Outcome(seconds, ended.getMessage());
    }
  }

  private static void assertPlays(String url, Backend backend) {
    Outcome outcome = listen(url, backend);
    assertThat(outcome.seconds).as("%s: %s", url, outcome).isCloseTo(8, within(0.2));
  }

  @ParameterizedTest
  @EnumSource
  void redirectsAreFollowedBetweenHttpAndHttpsBothWays(Backend backend) {
    assertPlays(good + "/radio.mp3", backend);
    assertPlays(good + "/go?" + plain + "/radio.mp3", backend);
    assertPlays(
        plain + "/go?" + good.replace("localhost", "127.0.0.1") + "/go?/radio.mp3", backend);
    assertPlays(good.replace("://", "://me:hunter2@") + "/private/radio.mp3", backend);
  }

  @ParameterizedTest
  @EnumSource
  void playlistsOfEveryKindPlayWhateverTheirSegmentsAreNamed(Backend backend) throws IOException {
    Files.writeString(
        folder.resolve(backend + ".pls"),
        "[playlist]\nNumberOfEntries=1\nFile1=" + good + "/radio.mp3\n");

    assertPlays(good + "/zipped" + playlist("/segment-1", "segment-2.jpg?x=https://y"), backend);
    assertPlays(
        plain + "/go?" + good + playlist(good + "/a.ts", good.replace("https:", "") + "/b.ts"),
        backend);
    assertPlays(good + "/locked.m3u8", backend);
    assertPlays(good + "/fragments.m3u8", backend);
    assertPlays(plain + "/" + backend + ".pls", backend);
  }

  @ParameterizedTest
  @EnumSource
  void aBadCertificateOrNameIsRefusedOnEveryHopAndSegment(Backend backend) throws IOException {
    for (String bad : List.of(unknown, misnamed, misnamed.replace("localhost", "127.0.0.1"))) {
      for (String url :
          List.of(
              bad + "/radio.mp3",
              plain + "/go?" + bad + "/radio.mp3",
              good + "/go?" + bad + "/radio.mp3",
              good + playlist("a.ts", bad + "/b.ts"),
              plain + playlist(bad + "/a.ts"))) {
        assertThat(listen(url, backend).reason)
            .as(url)
            .startsWith("the certificate of " + bad.substring(8) + " is not trusted");
      }
    }
    assertThat(LEAKED).isEmpty();
  }

  @ParameterizedTest
  @EnumSource
  void aPlaylistCannotNameThisHostsFiles(Backend backend) throws IOException {
    assertThat(listen(plain + playlist("file:" + folder.resolve("a.ts")), backend).seconds)
        .isZero();
  }

  @ParameterizedTest
  @EnumSource
  void aRefusalIsToldInTheServersOwnWords(Backend backend) {
    assertThat(listen(good + "/nothing", backend).reason)
        .isEqualTo("Server returned 404 Not Found");
  }

  @ParameterizedTest
  @EnumSource
  void rtmpsIsVerifiedToo(Backend backend) throws Exception {
    try (ServerSocket server =
        misnamedCertificate
            .server()
            .getServerSocketFactory()
            .createServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Threads.daemon(
              "server",
              () -> assertThatThrownBy(() -> server.accept().getInputStream().read()).isNotNull())
          .start();

      assertThat(
              listen("rtmps://localhost:" + server.getLocalPort() + "/live/radio", backend).reason)
          .contains("is not trusted");
    }
  }

  @ParameterizedTest
  @EnumSource
  void aShoutcastServerIsHeardThroughTheUsersProxy(Backend backend) throws Exception {
    try (ServerSocket proxy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<HttpHead> asked = new CompletableFuture<>();
      Threads.daemon(
              "proxy",
              () -> {
                try (Socket client = proxy.accept()) {
                  asked.complete(HttpHead.read(client.getInputStream()));
                  client
                      .getOutputStream()
                      .write("ICY 200 OK\r\nicy-name: Radio\r\n\r\n".getBytes(US_ASCII));
                  Files.copy(folder.resolve("radio.mp3"), client.getOutputStream());
                } catch (IOException failure) {
                  asked.completeExceptionally(failure);
                }
              })
          .start();

      Outcome outcome =
          listen(
              plain + "/live",
              backend,
              Map.of("http_proxy", "http://me:hunter2@127.0.0.1:" + proxy.getLocalPort()));

      assertThat(outcome.seconds).isCloseTo(8, within(0.2));
      assertThat(asked.get().firstLine()).isEqualTo("GET " + plain + "/live HTTP/1.1");
      assertThat(asked.get().get("Proxy-Authorization")).isEqualTo("Basic bWU6aHVudGVyMg==");
      assertThat(asked.get().get("X-Relay-Key")).isEmpty();
    }
  }

  @Test
  void theRelayServesNobodyButItsDecoder() throws IOException {
    try (Relay relay =
            new Relay(
                plain + "/radio.mp3",
                new Dialer(authorities, Map.of()),
                Duration.ofSeconds(10),
                () -> {});
        Socket stranger =
            new Socket(
                InetAddress.getLoopbackAddress(),
                Endpoint.of(relay.decoderOptions().get("http_proxy")).port())) {
      new HttpHead("GET " + plain + "/radio.mp3 HTTP/1.1").writeTo(stranger.getOutputStream());

      assertThat(stranger.getInputStream().readAllBytes()).isEmpty();
    }
  }

  @Test
  void anIpv6AddressSurvivesItsDisguise() throws IOException {
    Endpoint endpoint = Endpoint.of(Endpoint.disguise("https://me:pw@[::1]:8443/a?b", false));

    assertThat(endpoint).isEqualTo(new Endpoint(true, "[::1]:8443", "/a?b"));
    assertThat(endpoint.host()).isEqualTo("::1");
    assertThat(endpoint.port()).isEqualTo(8443);
  }
}
