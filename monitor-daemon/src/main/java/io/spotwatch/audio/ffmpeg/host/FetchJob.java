package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.HostProtocol;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import java.util.Map;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;

/** Sends the bytes at an address as they are, for the parent to share out. */
final class FetchJob {
  private static final int HEADER_BYTES = 1 + Integer.BYTES;
  private static final int GATHERED_BYTES = 256 * 1024;
  private static final int LONGEST_DATAGRAM_BYTES = 64 * 1024;
  private static final long GATHERED_NANOS = 50_000_000;

  private FetchJob() {}

  static void run(String url, Map<String, String> settings, SocketChannel parent)
      throws IOException {
    AVIOContext source = new AVIOContext(null);
    AVDictionary options = Libav.dictionary(settings);
    try (BytePointer address = Libav.utf8(url);
        AVIOInterruptCB cancels = new AVIOInterruptCB().callback(Libav.IS_CANCELLED);
        BytePointer memory = new BytePointer(GATHERED_BYTES + LONGEST_DATAGRAM_BYTES)) {
      ByteBuffer block = memory.asByteBuffer().order(ByteOrder.BIG_ENDIAN);
      Libav.check(avformat.avio_open2(source, address, avformat.AVIO_FLAG_READ, cancels, options));
      for (int result = 0; result != avutil.AVERROR_EOF; ) {
        Libav.check(result);
        int end = HEADER_BYTES;
        for (long began = System.nanoTime();
            result >= 0 && end < GATHERED_BYTES && System.nanoTime() - began < GATHERED_NANOS; ) {
          result = avformat.avio_read_partial(source, memory.position(end), LONGEST_DATAGRAM_BYTES);
          end += Math.max(0, result);
        }
        block.clear().put(0, (byte) HostProtocol.BLOCK).putInt(1, end - HEADER_BYTES).limit(end);
        while (end > HEADER_BYTES && block.hasRemaining()) {
          parent.write(block);
        }
      }
    } finally {
      avutil.av_dict_free(options);
      avformat.avio_closep(source);
    }
  }
}
