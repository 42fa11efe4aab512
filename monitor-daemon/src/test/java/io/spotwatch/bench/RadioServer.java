package io.spotwatch.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;

/** Many stations on loopback, half MP3 and half AAC at 128 kbit/s, sent as Icecast sends them. */
final class RadioServer {
  static final int AIRINGS_PER_HOUR = 20;

  /** The sides must differ, or half of the decoder's work is spared. */
  static final String STEREO = "-af pan=stereo|c0=c0|c1=c0,aresample=44100,adelay=0|3S -b:a 128k";

  /** Icecast sends about so much at a time. */
  private static final int PACKET_BYTES = 1400;

  /** One codec's hour, and where each of its frames begins. */
  private record Station(Path file, ByteBuffer hour, List<Integer> frameStarts, String mediaType) {
    /** AAC's rate varies, so its bytes cannot be paced evenly. */
    int byteAt(double seconds) {
      return frameStarts.get((int) (seconds / Programme.LOOP_SECONDS * frameStarts.size()));
    }
  }

  private record Listener(
      SocketChannel socket, Station station, ByteBuffer rest, long hourBeganNanos) {}

  private final List<Station> kinds = new ArrayList<>();
  private final Queue<Listener> listeners = new ConcurrentLinkedQueue<>();
  private final ServerSocketChannel server =
      ServerSocketChannel.open()
          .bind(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 1024);

  RadioServer(Corpus corpus) throws Exception {
    encode(corpus);
    Threads.daemon("accept", this::accept).start();
    Threads.daemon("send", this::send).start();
  }

  String url(int number) {
    return "http://127.0.0.1:" + server.socket().getLocalPort() + "/" + number;
  }

  private void encode(Corpus corpus) throws Exception {
    for (List<String> codec :
        List.of(
            List.of("mp3", "libmp3lame -compression_level 9", "audio/mpeg"),
            List.of("aac", "aac -aac_coder fast", "audio/aac"))) {
      Path file =
          corpus
              .folder()
              .resolveSibling(corpus.folder().getFileName() + "-station." + codec.get(0));
      if (!Files.exists(file)) {
        Path wav =
            new Programme(corpus, AIRINGS_PER_HOUR).saveAs(Files.createTempFile("station", ".wav"));
        Tools.ffmpeg(wav, STEREO + " -c:a " + codec.get(1), file);
      }
      kinds.add(
          new Station(
              file,
              ByteBuffer.wrap(Files.readAllBytes(file)),
              Tools.run(
                      "ffprobe",
                      "-v",
                      "error",
                      "-show_entries",
                      "packet=pos",
                      "-of",
                      "default=nw=1:nk=1",
                      file)
                  .lines()
                  .map(Integer::valueOf)
                  .toList(),
              codec.get(2)));
    }
  }

  /** The CPU that ffmpeg takes to decode a second of a station from a file, and do nothing more. */
  double bareCores() throws Exception {
    double cpuSeconds = 0;
    for (Station kind : kinds) {
      String report =
          Tools.run(
              "ffmpeg", "-nostdin", "-nostats", "-benchmark", "-i", kind.file, "-f", "null", "-");
      cpuSeconds +=
          Pattern.compile("[us]time=([\\d.]+)s")
              .matcher(report)
              .results()
              .mapToDouble(time -> Double.parseDouble(time.group(1)))
              .sum();
    }
    return cpuSeconds / kinds.size() / Programme.LOOP_SECONDS;
  }

  private void accept() {
    try {
      while (true) {
        SocketChannel socket = server.accept();
        ByteBuffer request = ByteBuffer.allocate(2048);
        socket.read(request);
        int number = Integer.parseInt(new String(request.array(), US_ASCII).split("[/ ]", 4)[2]);
        Station kind = kinds.get(number % 2);
        socket.write(
            US_ASCII.encode("HTTP/1.0 200 OK\r\nContent-Type: " + kind.mediaType + "\r\n\r\n"));
        int second = number * 7 % (Programme.LOOP_SECONDS / 2);
        socket.configureBlocking(false);
        // Like Icecast, it begins with a burst of four seconds.
        listeners.add(
            new Listener(
                socket,
                kind,
                kind.hour.duplicate().position(kind.byteAt(second)),
                System.nanoTime() - (second + 4) * 1_000_000_000L));
      }
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  private void send() {
    while (true) {
      LockSupport.parkNanos(10_000_000);
      listeners.removeIf(
          listener -> {
            int due = listener.station.byteAt((System.nanoTime() - listener.hourBeganNanos) / 1e9);
            try {
              return due - listener.rest.position() >= PACKET_BYTES
                  && listener.socket.write(listener.rest.limit(due)) < 0;
            } catch (IOException hungUp) {
              return true;
            }
          });
    }
  }
}
