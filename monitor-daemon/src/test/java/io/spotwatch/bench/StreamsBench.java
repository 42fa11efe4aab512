package io.spotwatch.bench;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.support.Product;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.LockSupport;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * One daemon on many Internet stations, half MP3 and half AAC at 128 kbit/s, beside their server.
 * Arguments: the corpus, the stations, the minutes.
 */
public final class StreamsBench {
  private static final int AIRINGS_PER_HOUR = 20;

  /** Icecast sends about so much at a time. */
  private static final int PACKET_BYTES = 1400;

  private static final int WARM_SECONDS = 60;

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

  private StreamsBench() throws IOException {}

  public static void main(String[] arguments) throws Exception {
    Corpus corpus = new Corpus(Path.of(arguments[0]));
    int stations = Integer.parseInt(arguments[1]);
    int seconds = 60 * Integer.parseInt(arguments[2]);
    Path folder = Files.createTempDirectory("streams");
    StreamsBench bench = new StreamsBench();
    bench.encode(corpus);
    double bareBefore = bench.bareCores();
    Threads.daemon("accept", bench::accept).start();
    Threads.daemon("send", bench::send).start();
    String yaml = "templates: " + corpus.templates() + "\nchannels:";
    try (Product daemon =
        Product.daemon(
            folder,
            Map.of("JAVA_OPTS", System.getProperty("daemon.options", "")),
            yaml + " [" + bench.channel(0) + "]")) {
      daemon.awaitMetric("spotwatch_audio_seconds_total", 5);
      Vitals one = Vitals.of(daemon);
      Product.configure(
          folder,
          yaml
              + IntStream.range(0, stations)
                  .mapToObj(number -> "\n  - " + bench.channel(number))
                  .collect(Collectors.joining()));
      daemon.signal("HUP");
      Instant began = Instant.now();
      Vitals.waitUntil(began.plusSeconds(WARM_SECONDS));
      double warmCpu = Vitals.cpuSeconds(daemon);
      double warmDecoding = decodingSeconds(daemon);
      Vitals.waitUntil(began.plusSeconds(seconds));
      double cores = (Vitals.cpuSeconds(daemon) - warmCpu) / (seconds - WARM_SECONDS) / stations;
      double decoding =
          (decodingSeconds(daemon) - warmDecoding) / (seconds - WARM_SECONDS) / stations;
      double residentMb = Vitals.residentMb(daemon);
      System.out.printf(
          "%d stations for %d s: %.0f s matched, %.1f s dropped, %.0f reconnections, %d detections%n",
          stations,
          seconds,
          daemon.metric("spotwatch_audio_seconds_total"),
          daemon.metric("spotwatch_audio_dropped_seconds_total"),
          daemon.metric("spotwatch_source_faults_total"),
          daemon.detections().size());
      Vitals all = Vitals.of(daemon);
      daemon.kill();
      // A shared host's speed drifts.
      double bare = (bareBefore + bench.bareCores()) / 2;
      System.out.printf(
          "a station: %.5f cores, of which %.5f in the codec host; %.1f times bare decoding (%.5f); %.2f MB resident%none: %s%nall: %s%n",
          cores,
          decoding,
          cores / bare,
          bare,
          (residentMb - one.residentMb()) / (stations - 1),
          one,
          all);
    }
  }

  private static double decodingSeconds(Product daemon) {
    return ProcessHandle.of(daemon.pid())
            .orElseThrow()
            .descendants()
            .mapToLong(child -> child.info().totalCpuDuration().orElseThrow().toMillis())
            .sum()
        / 1000.0;
  }

  private String channel(int number) {
    return "{id: s%d, url: 'http://127.0.0.1:%d/%1$d'}"
        .formatted(number, server.socket().getLocalPort());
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
        Path wav = Files.createTempFile("station", ".wav");
        try (OutputStream out = Files.newOutputStream(wav)) {
          out.write(Wav.header(Samples.FORMAT, 2L * Programme.LOOP_SECONDS * Samples.RATE));
          out.write(
              new Programme(corpus, AIRINGS_PER_HOUR)
                  .pcm(0, Programme.LOOP_SECONDS * Samples.RATE));
        }
        // The sides must differ, or half of the decoder's work is spared.
        Tools.ffmpeg(
            wav,
            "-af pan=stereo|c0=c0|c1=c0,aresample=44100,adelay=0|3S -b:a 128k -c:a " + codec.get(1),
            file);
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
  private double bareCores() throws Exception {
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
