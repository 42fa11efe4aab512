package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.base.concurrent.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.apache.commons.io.IOUtils;

/**
 * A second output of an ffmpeg program, with the whole of the sound that the matcher gets a part
 * of.
 */
final class FullBandTap implements AutoCloseable {
  private static final int RATE = 48_000;

  /**
   * The codecs in which a station may go over to 5.1 at any time. Fewer channels are as loud among
   * those six, but six that are mixed down are not.
   */
  private static final Pattern GROWS = Pattern.compile("e?ac3|aac.*");

  private final PcmFormat format;
  private final Path socket = SocketFiles.create();
  private final ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
  private final CountDownLatch ended = new CountDownLatch(1);

  FullBandTap(AudioTrack track) throws IOException {
    int channels = Math.max(GROWS.matcher(track.codec()).matches() ? 6 : 1, track.channels());
    format = new PcmFormat(RATE, channels, PcmFormat.Encoding.F32);
    server.bind(UnixDomainSocketAddress.of(socket));
  }

  List<String> output(int audioIndex) {
    return List.of(
        "-map",
        "0:a:" + audioIndex,
        "-af",
        "aresample=" + RATE + ",asetpts=N",
        "-ac",
        "" + format.channels(),
        "-ar",
        "" + RATE,
        "-flush_packets",
        "1",
        "-f",
        "f32le",
        "unix:" + socket);
  }

  /** On a thread of its own, which ends with the program. */
  void drainInto(PacketSink sink) {
    Threads.daemon(
            "ffmpeg-sound",
            () -> {
              byte[] block = new byte[RATE / 10 * format.frameBytes()];
              try (InputStream in = Channels.newInputStream(server.accept())) {
                for (int count; (count = in.readNBytes(block, 0, block.length)) > 0; ) {
                  sink.samples(format, block, count - count % format.frameBytes());
                }
              } catch (IOException stopped) {
                // The program's log says why.
              } finally {
                ended.countDown();
              }
            })
        .start();
  }

  /** Call it once the program has ended. */
  void awaitEnd() throws InterruptedIOException {
    try {
      boolean unused = ended.await(5, TimeUnit.SECONDS);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for ffmpeg");
    }
  }

  @Override
  public void close() {
    IOUtils.closeQuietly(server);
    SocketFiles.delete(socket);
  }
}
