package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.net.Http;
import io.spotwatch.ingest.live.StreamSettings;
import io.spotwatch.ingest.live.StreamSource;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Bus;
import io.spotwatch.support.FakeInput;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.Studio;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** An RTSP server behind a firewall: it agrees to UDP, but only what it sends over TCP arrives. */
@Timeout(120)
class RtspTest {
  private static final String DESCRIPTION =
      """
      v=0
      o=- 0 0 IN IP4 127.0.0.1
      s=Radio
      c=IN IP4 127.0.0.1
      t=0 0
      m=audio 0 RTP/AVP 96
      a=rtpmap:96 L16/16000/1
      a=control:sound
      """;

  @ParameterizedTest
  @EnumSource
  void itFallsBackToTcpAndKeepsItsPasswordFromTheHostsOtherUsers(Backend backend) throws Exception {
    try (ServerSocket server = new ServerSocket(0, 8, InetAddress.getLoopbackAddress())) {
      Threads.daemon("rtsp", () -> serve(server)).start();
      FakeInput input = new FakeInput();
      StreamSettings settings =
          new StreamSettings(
              "rtsp://me:it's-secret@127.0.0.1:" + server.getLocalPort() + "/radio",
              TrackChoice.MAIN,
              InputSelector.MIX,
              Duration.ofSeconds(6),
              Http.USER_AGENT);
      // The server sends all at once, which this clock makes the pace of live audio.
      ManualClock clock = new ManualClock(Bus.START);
      StreamSource source =
          new StreamSource(settings, backend.ffmpeg(), new Http(Map.of()), null, input, clock);

      while (input.feed.ring().position() < 3 * Samples.RATE && input.faults.isEmpty()) {
        source.step();
        clock.advance(Duration.ofMillis(100));
      }
      List<String> commands =
          ProcessHandle.current()
              .descendants()
              .flatMap(child -> child.info().commandLine().stream())
              .toList();
      source.close();

      assertThat(commands).isNotEmpty().noneMatch(command -> command.contains("s-secret"));
      assertThat(input.faults).isEmpty();
    }
  }

  private static void serve(ServerSocket server) {
    while (!server.isClosed()) {
      try (Socket client = server.accept()) {
        converse(
            new BufferedReader(new InputStreamReader(client.getInputStream(), ISO_8859_1)),
            client.getOutputStream());
      } catch (IOException | UncheckedIOException hungUp) {
        // It may connect again.
      }
    }
  }

  private static void converse(BufferedReader in, OutputStream out) throws IOException {
    boolean overTcp = false;
    for (String request = read(in); !request.isEmpty(); request = read(in)) {
      String headers =
          "CSeq: " + request.replaceFirst("(?s).*CSeq: (\\d+).*", "$1") + "\r\nSession: 1\r\n";
      String body = request.startsWith("DESCRIBE") ? DESCRIPTION : "";
      if (request.startsWith("SETUP")) {
        overTcp = request.contains("/TCP");
        headers +=
            "Transport: " + request.replaceFirst("(?s).*Transport: ([^\\n]+).*", "$1") + "\r\n";
      }
      out.write(
          ("RTSP/1.0 200 OK\r\n" + headers + "Content-Length: " + body.length() + "\r\n\r\n" + body)
              .getBytes(US_ASCII));
      if (request.startsWith("PLAY") && overTcp) {
        play(out);
      }
    }
  }

  private static String read(BufferedReader in) {
    return in.lines().takeWhile(line -> !line.isEmpty()).collect(Collectors.joining("\n"));
  }

  private static void play(OutputStream out) throws IOException {
    short[] samples = Studio.talk(8).toSamples();
    for (int packet = 0; packet < samples.length / 320; packet++) {
      ByteBuffer rtp =
          ByteBuffer.allocate(16 + 640).put((byte) '$').put((byte) 0).putShort((short) 652);
      rtp.putShort((short) 0x8060).putShort((short) packet).putInt(320 * packet).putInt(1);
      rtp.asShortBuffer().put(samples, 320 * packet, 320);
      out.write(rtp.array());
    }
  }
}
