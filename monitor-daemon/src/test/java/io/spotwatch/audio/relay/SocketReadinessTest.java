package io.spotwatch.audio.relay;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.BufferedInputStream;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.FutureTask;
import javax.net.ServerSocketFactory;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Timeout(60)
class SocketReadinessTest {
  private static final int USUAL_TIMEOUT_MILLIS = 30_000;

  @TempDir Path folder;

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aWaitThatGivesUpLosesNothingAndLeavesTheConnectionWorking(boolean isSecure)
      throws Exception {
    Certificates certificate = Certificates.issue(folder, "radio", "dns:localhost");
    ServerSocketFactory factory =
        isSecure ? certificate.server().getServerSocketFactory() : ServerSocketFactory.getDefault();
    try (ServerSocket listener =
            factory.createServerSocket(0, 1, InetAddress.getLoopbackAddress());
        Socket raw = new Socket(listener.getInetAddress(), listener.getLocalPort());
        Socket station = listener.accept()) {
      OutputStream air = station.getOutputStream();
      FutureTask<Void> endOfChunk =
          new FutureTask<>(
              () -> {
                air.write("\r\n".getBytes(US_ASCII));
                return null;
              });
      new Thread(endOfChunk).start();
      Socket server =
          isSecure
              ? new TrustedAuthorities(List.of(certificate.pem()))
                  .secure(raw, "localhost", raw.getPort())
              : raw;
      endOfChunk.get();
      server.setSoTimeout(USUAL_TIMEOUT_MILLIS);
      BufferedInputStream sent = new BufferedInputStream(server.getInputStream(), 16);
      SocketReadiness readiness = new SocketReadiness(server, raw, sent);

      assertThat(readiness.awaitMore(Duration.ofMillis(50))).isFalse();
      assertThat(readiness.hasMore()).isFalse();
      air.write("sound".getBytes(US_ASCII));
      assertThat(readiness.awaitMore(Duration.ofSeconds(20))).isTrue();

      assertThat(readiness.hasMore()).isTrue();
      assertThat(sent.readNBytes(7)).asString(US_ASCII).isEqualTo("\r\nsound");
      assertThat(server.getSoTimeout()).isEqualTo(USUAL_TIMEOUT_MILLIS);
    }
  }
}
