package io.spotwatch.audio.ffmpeg.host;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.bytedeco.ffmpeg.global.avutil.AV_LOG_ERROR;
import static org.bytedeco.ffmpeg.global.avutil.AV_LOG_WARNING;

import com.google.errorprone.annotations.CanIgnoreReturnValue;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Map;
import java.util.Queue;
import java.util.regex.Pattern;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVIOInterruptCB;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVDictionaryEntry;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.ffmpeg.avutil.LogCallback;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** The libraries' log, errors, strings and options, in Java's terms. */
final class Libav {
  /** The code with which the libraries ask to be called again. It is that of Linux. */
  static final int TRY_AGAIN = -11;

  /** Lets an interrupt of a job's thread break its wait for the network. */
  static final AVIOInterruptCB.Callback_Pointer IS_CANCELLED =
      new AVIOInterruptCB.Callback_Pointer() {
        @Override
        public int call(Pointer unused) {
          return Thread.currentThread().isInterrupted() ? 1 : 0;
        }
      };

  private static final int MAX_COMPLAINTS = 100;
  private static final Pattern SOURCES = Pattern.compile("^(\\[[^\\]]* @ 0x\\p{XDigit}+\\] )+");

  /** The log is one for the process, but a job's lines are all written on the job's thread. */
  private static final ThreadLocal<Queue<Decoder.Complaint>> COMPLAINTS =
      ThreadLocal.withInitial(ArrayDeque::new);

  private static final LogCallback LOG =
      new LogCallback() {
        @Override
        public void call(int level, BytePointer line) {
          String text = SOURCES.matcher(text(line)).replaceFirst("").strip();
          if (!text.isEmpty()) {
            complain(text, level <= AV_LOG_ERROR);
          }
        }
      };

  private Libav() {}

  static void install() {
    avutil.av_log_set_level(AV_LOG_WARNING);
    avutil.setLogCallback(LOG);
    avformat.avformat_network_init();
  }

  /** What was logged on this thread and not taken yet. */
  static Queue<Decoder.Complaint> complaints() {
    return COMPLAINTS.get();
  }

  static void complain(String text, boolean isError) {
    if (complaints().size() < MAX_COMPLAINTS) {
      complaints().add(new Decoder.Complaint(text, isError));
    }
  }

  /** Fails on a negative result, with the first error logged, which is usually the cause. */
  @CanIgnoreReturnValue
  static int check(int result) throws Decoder.Failure {
    if (result < 0) {
      throw new Decoder.Failure(
          complaints().stream()
              .filter(Decoder.Complaint::isError)
              .map(Decoder.Complaint::text)
              .findFirst()
              .orElseGet(() -> explain(result)));
    }
    return result;
  }

  static String explain(int result) {
    try (BytePointer words = new BytePointer(256)) {
      avutil.av_strerror(result, words, words.capacity());
      return new String(words.getStringBytes(), UTF_8).replaceFirst("(?s)\0.*", "");
    }
  }

  static double microsPerTick(AVRational timeBase) {
    return 1e6 * timeBase.num() / timeBase.den();
  }

  /** No timestamp has the same value in both units. */
  static long micros(long ticks, double microsPerTick) {
    return ticks == avutil.AV_NOPTS_VALUE ? PacketHeader.UNTIMED : (long) (ticks * microsPerTick);
  }

  static PacketHeader headerOf(AVPacket packet, boolean isVideo, double microsPerTick) {
    return new PacketHeader(
        isVideo,
        micros(packet.pts(), microsPerTick),
        micros(packet.dts(), microsPerTick),
        (packet.flags() & avcodec.AV_PKT_FLAG_KEY) != 0,
        packet.size());
  }

  static byte[] bytesOf(AVPacket packet) {
    byte[] bytes = new byte[packet.size()];
    if (bytes.length > 0) {
      packet.data().get(bytes);
    }
    return bytes;
  }

  /** If it cannot be opened, it is freed. */
  static void open(AVCodecContext codec, AVCodec coder, Map<String, String> settings)
      throws IOException {
    AVDictionary options = dictionary(settings);
    int result = avcodec.avcodec_open2(codec, coder, options);
    avutil.av_dict_free(options);
    if (result < 0) {
      avcodec.avcodec_free_context(codec);
    }
    check(result);
  }

  /** The caller frees it. */
  static AVDictionary dictionary(Map<String, String> options) {
    AVDictionary dictionary = new AVDictionary(null);
    options.forEach((name, value) -> avutil.av_dict_set(dictionary, name, value, 0));
    return dictionary;
  }

  /** Empty if there is no such entry. */
  static String lookUp(@Nullable AVDictionary dictionary, String name) {
    AVDictionaryEntry entry = avutil.av_dict_get(dictionary, name, null, 0);
    return entry == null ? "" : text(entry.value());
  }

  static String text(BytePointer bytes) {
    return new String(bytes.getStringBytes(), UTF_8);
  }

  /** The caller closes it. A plain string would be passed in an encoding that breaks emoji. */
  static BytePointer utf8(String text) {
    return new BytePointer(text, UTF_8);
  }
}
