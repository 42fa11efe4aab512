package io.spotwatch.audio.ffmpeg.host;

import java.io.IOException;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/** An encoder for frames of one form. */
final class TrackEncoder implements AutoCloseable {
  private final AVCodecContext codec;
  private final AVPacket packet;

  /** Its packets and frames are timed in so many ticks a second. */
  TrackEncoder(
      String name, Consumer<AVCodecContext> form, int ticksPerSecond, Map<String, String> settings)
      throws IOException {
    AVCodec encoder = avcodec.avcodec_find_encoder_by_name(name);
    codec = avcodec.avcodec_alloc_context3(encoder).thread_count(1);
    codec.time_base().num(1).den(ticksPerSecond);
    form.accept(codec);
    Libav.open(codec, encoder, settings);
    packet = avcodec.av_packet_alloc();
  }

  static Consumer<AVCodecContext> forPictures(AVFrame frame) {
    return codec ->
        codec
            .width(frame.width())
            .height(frame.height())
            .pix_fmt(frame.format())
            .color_range(frame.color_range())
            .colorspace(frame.colorspace());
  }

  AVCodecContext codec() {
    return codec;
  }

  /** Null asks for what it still holds. A packet is reused. */
  void encode(@Nullable AVFrame frame, Sink<AVPacket> packets) throws IOException {
    Libav.check(avcodec.avcodec_send_frame(codec, frame));
    for (int result;
        (result = avcodec.avcodec_receive_packet(codec, packet)) != Libav.TRY_AGAIN
            && result != avutil.AVERROR_EOF; ) {
      Libav.check(result);
      packets.accept(packet);
    }
  }

  @Override
  public void close() {
    avcodec.avcodec_free_context(codec);
    avcodec.av_packet_free(packet);
  }
}
