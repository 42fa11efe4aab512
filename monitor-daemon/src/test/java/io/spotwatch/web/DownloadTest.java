package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.javalin.Javalin;
import io.spotwatch.base.concurrent.Budget;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class DownloadTest {
  @TempDir Path spool;
  private Javalin server;

  private int serve(Download.Content content) {
    server =
        Javalin.create(
                config -> {
                  Budget budget = new Budget(100 << 20, 1, Clock.SYSTEM);
                  config.routes.before(request -> Admission.begin(request, budget, "reader"));
                  Admission.endEachIn(config);
                  new Problems().addTo(config.routes);
                  config.routes.get(
                      "/", request -> Download.send(request, List.of("report"), 0, content));
                  config.routes.post(
                      "/",
                      request -> {
                        Upload.of(request, spool, 1000).close();
                        Download.send(request, List.of("preview"), 0, content);
                      });
                })
            .start("127.0.0.1", 0);
    return server.port();
  }

  @AfterEach
  void stop() {
    server.stop();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "GET / HTTP/1.1\r\nHost: localhost\r\n\r\n",
        "POST /?name=a HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1\r\n\r\nx",
        """
        POST / HTTP/1.1\r
        Host: localhost\r
        Content-Type: multipart/form-data; boundary=b\r
        Content-Length: 76\r
        \r
        --b\r
        Content-Disposition: form-data; name="file"; filename="a"\r
        \r
        x\r
        --b--\r
        """
      })
  void workThatHasNothingToSendStopsWhenItsReaderHangsUp(String request) throws IOException {
    AtomicBoolean stopped = new AtomicBoolean();
    int port =
        serve(
            (out, format) -> {
              try {
                while (!Thread.currentThread().isInterrupted()) {
                  out.flush();
                }
              } finally {
                stopped.set(true);
              }
            });

    try (Socket socket = new Socket(InetAddress.getLoopbackAddress(), port)) {
      socket.getOutputStream().write(request.getBytes(UTF_8));
      assertThat(socket.getInputStream().readNBytes(12)).asString().isEqualTo("HTTP/1.1 200");
      assertThat(stopped).isFalse();
    }

    await().untilTrue(stopped);
  }

  @Test
  void aReportThatFailsHalfwayDoesNotLookWhole() {
    int port =
        serve(
            (out, format) -> {
              out.write("{}".getBytes(UTF_8));
              out.flush();
              throw new IOException("the database is damaged");
            });

    assertThatThrownBy(
            () ->
                HttpClient.newHttpClient()
                    .send(
                        HttpRequest.newBuilder(URI.create("http://127.0.0.1:" + port)).build(),
                        HttpResponse.BodyHandlers.ofString()))
        .isInstanceOf(IOException.class);
  }
}
