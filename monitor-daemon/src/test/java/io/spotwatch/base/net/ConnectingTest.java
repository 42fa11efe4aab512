package io.spotwatch.base.net;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.sun.net.httpserver.HttpServer;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.support.Air;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Certificates;
import io.spotwatch.support.Cut;
import io.spotwatch.support.Listener;
import io.spotwatch.support.Origin;
import io.spotwatch.support.Origin.Answer;
import io.spotwatch.support.Packager;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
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
import java.util.concurrent.CompletableFuture;
import java.util.zip.GZIPOutputStream;
import okhttp3.HttpUrl;
import okhttp3.Response;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The way to a stream, over real loopback servers with good and bad certificates. */
@Timeout(120)
class ConnectingTest {
  private static final String PASSWORD = "Basic bWU6aHVudGVyMg==";

  @TempDir static Path folder;
  private static Certificates trusted;
  private static Certificates unknown;
  private static Certificates misnamed;
  private static Map<String, String> environment;

  private final Listener listener = new Listener(27);
  private final Packager packager = new Packager().air(Air.programme(Cut.Kind.TS));
  private final List<Origin> origins = new ArrayList<>();

  @BeforeAll
  static void issueCertificates() throws Exception {
    trusted = Certificates.issue(folder, "good", "dns:localhost,ip:127.0.0.1");
    unknown = Certificates.issue(folder, "unknown", "dns:localhost,ip:127.0.0.1");
    misnamed = Certificates.issue(folder, "misnamed", "dns:other.example");
    String both = Files.readString(trusted.pem()) + Files.readString(misnamed.pem());
    environment = Map.of("SSL_CERT_FILE", "" + Files.writeString(folder.resolve("both.pem"), both));
  }

  @BeforeEach
  void trust() {
    listener.environment = environment;
  }

  @AfterEach
  void stop() {
    origins.forEach(Origin::close);
    listener.close();
  }

  /** /go?URL redirects, /list?A,B lists mirrors, and /live.m3u8?BASE has its segments there. */
  private Answer answer(Origin.Request request) throws IOException {
    if (request.name().equals("go")) {
      return Answer.redirect(request.query());
    } else if (request.name().equals("list.m3u")) {
      return Answer.of("#EXTM3U\r\n#EXTINF:-1,Radio\r\n" + request.query().replace(",", "\r\n"));
    } else if (request.name().equals("list.pls")) {
      return Answer.of("\uFEFF[playlist]\nFile1=" + request.query().replace(",", "\nFile2="));
    } else if (request.path().startsWith("/private/")
        && !request.header("Authorization").equals(PASSWORD)) {
      return Answer.status(401);
    } else if (!request.name().equals("live.m3u8")) {
      return Answer.of(packager.file(request.name(), 0));
    }
    String base = request.query().equals("null") ? "" : request.query();
    ByteArrayOutputStream zipped = new ByteArrayOutputStream();
    try (GZIPOutputStream out = new GZIPOutputStream(zipped)) {
      out.write(
          packager.playlist(listener.seconds()).replace("all-", base + "all-").getBytes(UTF_8));
    }
    return new Answer(200, zipped.toByteArray(), Map.of("Content-Encoding", "gzip"));
  }

  private String plain(Origin.Handler handler) throws IOException {
    origins.add(new Origin(handler));
    return origins.get(origins.size() - 1).url("");
  }

  private String secure(Certificates certificate) throws IOException {
    HttpsServer server =
        HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 8);
    server.setHttpsConfigurator(new HttpsConfigurator(certificate.server()));
    origins.add(new Origin(server, this::answer));
    return "https://localhost:" + server.getAddress().getPort();
  }

  private void assertPlays(String url) throws IOException {
    assertThat(listener.test(url).levelDbfs()).as(url).isGreaterThan(-60);
  }

  @Test
  void redirectsAndSegmentsAreFollowedBetweenHttpAndHttpsBothWays() throws IOException {
    String plain = plain(this::answer);
    String good = secure(trusted);

    assertPlays(good + "/go?" + plain + "/live.m3u8");
    assertPlays(plain + "/go?" + good.replace("localhost", "127.0.0.1") + "/go?/live.m3u8");
    assertPlays(plain + "/live.m3u8?" + good + "/");
    assertPlays(good + "/live.m3u8?" + good.replace("https:", "") + "/");
  }

  @Test
  void aPasswordGoesToItsOwnServerAlone() throws IOException {
    String good = secure(trusted).replace("://", "://me:hunter2@");
    String other =
        plain(
            request ->
                request.header("Authorization").equals("null")
                    ? answer(request)
                    : Answer.status(400));

    assertPlays(good + "/private/live.m3u8");
    assertPlays(good + "/private/live.m3u8?" + other + "/");
    assertPlays(good + "/go?" + other + "/live.m3u8");
  }

  @Test
  void aBadCertificateOrNameIsRefusedOnEveryHopAndSegment() throws IOException {
    String wrongName = secure(misnamed);
    List<String> impostors =
        List.of(secure(unknown), wrongName, wrongName.replace("localhost", "127.0.0.1"));
    String plain = plain(this::answer);
    String good = secure(trusted);
    packager.air(Air.talk(Cut.Kind.TS)).window(3);

    for (String bad : impostors) {
      for (String url :
          List.of(
              bad + "/live.m3u8",
              plain + "/go?" + bad + "/live.m3u8",
              good + "/list.pls?" + bad + "/live.m3u8",
              good + "/live.m3u8?" + bad + "/")) {
        assertThatThrownBy(() -> listener.test(url))
            .as(url)
            .hasMessageStartingWith("the certificate of " + bad.substring(8) + " is not trusted");
      }
    }
    assertThat(origins.subList(0, 2)).allMatch(impostor -> impostor.requested.isEmpty());
  }

  @ParameterizedTest
  @ValueSource(strings = {"list.pls", "list.m3u"})
  void aMirrorThatRefusesHangsOrIsGoneIsPassedOver(String list) throws IOException {
    String good = plain(this::answer);
    String gone = plain(this::answer);
    origins.get(1).close();

    for (String dead :
        List.of(
            plain(request -> Answer.status(503)),
            plain(request -> Answer.status(Listener.HANGS)),
            gone)) {
      assertPlays(good + "/" + list + "?" + dead + "/live," + good + "/live.m3u8");
    }
  }

  @Test
  void aMirrorThatAnswersButHasFrozenGivesWayToTheNext() throws IOException {
    String good = plain(this::answer);
    String frozen = plain(request -> Answer.of(packager.file(request.name(), 20)));
    packager.splice().air(Air.ad(Cut.Kind.TS)).splice().air(Air.talk(Cut.Kind.TS));

    listener.listen(good + "/list.pls?" + frozen + "/live.m3u8," + good + "/live.m3u8", 70);

    assertThat(listener.heardSeconds(60, 66)).isPositive();
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aNameWhoseFirstAddressIsDeadIsHeardAtItsNext(boolean answers) throws IOException {
    plain(this::answer);
    int port = origins.get(0).port();
    InetAddress first = InetAddress.getByAddress(new byte[] {127, 0, 0, 2});
    if (answers) {
      origins.add(
          new Origin(
              HttpServer.create(new InetSocketAddress(first, port), 8),
              request -> Answer.status(503)));
    }
    listener.network =
        builder -> builder.dns(name -> List.of(first, InetAddress.getLoopbackAddress()));

    listener
        .listen("http://radio.invalid:" + port + "/live.m3u8", 80)
        .assertAired("tyres", 1.2, Air.AD_AT);
  }

  @Test
  void aPlaylistCannotNameThisHostsFiles() throws IOException {
    String plain = plain(this::answer);
    Files.write(folder.resolve("all-4.ts"), packager.file("all-4.ts", 0));

    assertThatThrownBy(() -> listener.test(plain + "/live.m3u8?" + folder.toUri()))
        .hasMessage("it names something that is no HTTP address");
  }

  @Test
  void aRefusalAndAWebPageAreToldAsSuch() throws IOException {
    assertThatThrownBy(() -> listener.test(secure(trusted) + "/nothing"))
        .hasMessage("Server returned 404 Not Found");
    assertThatThrownBy(
            () -> listener.test(plain(request -> Answer.of("\n<!DOCTYPE html><p>Listen"))))
        .hasMessageStartingWith("the address is that of a web page");
  }

  @Test
  void everyRequestNamesTheUserAgent() throws IOException {
    assertPlays(
        plain(
                request ->
                    request.header("User-Agent").equals("Listener/1")
                        ? answer(request)
                        : Answer.status(403))
            + "/go?/live.m3u8");
  }

  @ParameterizedTest
  @EnumSource
  void rtmpsIsVerifiedToo(Backend backend) throws Exception {
    listener.backend = backend;
    try (ServerSocket server =
        misnamed
            .server()
            .getServerSocketFactory()
            .createServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      Threads.daemon(
              "server",
              () -> assertThatThrownBy(() -> server.accept().getInputStream().read()).isNotNull())
          .start();

      assertThatThrownBy(
              () -> listener.test("rtmps://localhost:" + server.getLocalPort() + "/live/radio"))
          .hasMessageContaining("is not trusted");
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"http_proxy", "https_proxy"})
  void aShoutcastServerOrATunnelIsReachedThroughTheUsersProxy(String variable) throws Exception {
    boolean isTunnel = variable.equals("https_proxy");
    String server = isTunnel ? secure(trusted) : "http://radio.invalid";
    try (ServerSocket proxy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
      CompletableFuture<List<String>> asked = new CompletableFuture<>();
      Threads.daemon("proxy", () -> proxy(proxy, asked)).start();
      Http http =
          new Http(
              Map.of(
                  variable,
                  "http://me:hunter2@127.0.0.1:" + proxy.getLocalPort(),
                  "SSL_CERT_FILE",
                  environment.get("SSL_CERT_FILE")));

      try (Response response =
          new HttpSession(http, "Test", 0)
              .get(HttpUrl.get(server + "/live.m3u8"), Map.of(), Duration.ofSeconds(30))) {
        assertThat(response.body().string()).startsWith(isTunnel ? "#EXTM3U" : "audio");
      }

      assertThat(asked.get())
          .startsWith(
              (isTunnel ? "CONNECT " + server.substring(8) : "GET " + server + "/live.m3u8")
                  + " HTTP/1.1")
          .contains("Proxy-Authorization: " + PASSWORD);
    }
  }

  @Test
  void noProxyNamesTheServersThatAreReachedDirectly() {
    Proxies proxies =
        new Proxies(Map.of("http_proxy", "cache.invalid:3128", "no_proxy", ".home.invalid, ::1"));

    assertThat(proxies.to(true, "radio.invalid"))
        .contains(HttpUrl.get("http://cache.invalid:3128"));
    assertThat(proxies.to(false, "myhome.invalid")).isPresent();
    assertThat(proxies.to(false, "radio.Home.invalid")).isEmpty();
    assertThat(proxies.to(false, "[::1]")).isEmpty();
  }

  private void proxy(ServerSocket proxy, CompletableFuture<List<String>> asked) {
    try (Socket client = proxy.accept()) {
      List<String> head =
          new BufferedReader(new InputStreamReader(client.getInputStream(), US_ASCII))
              .lines()
              .takeWhile(line -> !line.isEmpty())
              .toList();
      asked.complete(head);
      if (!head.get(0).startsWith("CONNECT")) {
        client
            .getOutputStream()
            .write("ICY 200 OK\r\nicy-name: Radio\r\n\r\naudio".getBytes(US_ASCII));
        return;
      }
      try (Socket server = new Socket(InetAddress.getLoopbackAddress(), origins.get(0).port())) {
        client.getOutputStream().write("HTTP/1.1 200 OK\r\n\r\n".getBytes(US_ASCII));
        Threads.daemon("proxy", () -> copy(server, client)).start();
        copy(client, server);
      }
    } catch (IOException failure) {
      asked.completeExceptionally(failure);
    }
  }

  private static void copy(Socket from, Socket to) {
    try {
      from.getInputStream().transferTo(to.getOutputStream());
    } catch (IOException hungUp) {
      // The test is over.
    }
  }
}
