package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.TrackFormat;
import java.io.IOException;
import java.io.InterruptedIOException;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/**
 * Decodes footage's packets, through any change of their format. A damaged packet is passed over.
 */
final class TrackDecoder implements AutoCloseable {
  private final Sink<AVFrame> frames;
  private final AVPacket packet = avcodec.av_packet_alloc();
  private final AVFrame frame = avutil.av_frame_alloc();
  private AVCodecContext codec = new AVCodecContext(null);
  private @Nullable TrackFormat format;
  private boolean isDamaged;

  /** A frame is timed in microseconds, and is reused. */
  TrackDecoder(Sink<AVFrame> frames) {
    this.frames = frames;
  }

  /** Decodes all the pictures, or all the sound. */
  static void decodeAll(Footage footage, boolean isVideo, Sink<AVFrame> frames) throws IOException {
    try (TrackDecoder decoder = new TrackDecoder(frames)) {
      FootageTrack.read(
          footage,
          isVideo,
          next -> {
            decoder.decode(next, true);
            return true;
          });
      decoder.drain();
    }
  }

  /** Whether the latest frame, or one that it may be built on, was damaged. */
  boolean isDamaged() {
    return isDamaged;
  }

  /** Unless it {@code isWanted}, it is decoded only if later frames are built on it. */
  @SuppressWarnings("ReferenceEquality")
  void decode(FootageTrack.Packet next, boolean isWanted) throws IOException {
    if (next.format() != format) {
      drain();
      avcodec.avcodec_free_context(codec);
      codec = TrackFormats.decoderFor(next.format());
      format = next.format();
    }
    if (next.bytes().length > 0) {
      Libav.check(avcodec.av_new_packet(packet, next.bytes().length));
      packet.data().put(next.bytes());
      packet
          .pts(next.header().shownMicros())
          .dts(next.header().decodedMicros())
          .flags(next.header().isKey() ? avcodec.AV_PKT_FLAG_KEY : 0);
      codec.skip_frame(isWanted ? avcodec.AVDISCARD_DEFAULT : avcodec.AVDISCARD_NONREF);
      send(packet);
      avcodec.av_packet_unref(packet);
    }
  }

  /** Passes on what it holds, after which it can begin anywhere. */
  void drain() throws IOException {
    if (!codec.isNull()) {
      send(null);
      avcodec.avcodec_flush_buffers(codec);
    }
  }

  @Override
  public void close() {
    avcodec.avcodec_free_context(codec);
    avcodec.av_packet_free(packet);
    avutil.av_frame_free(frame);
  }

  private void send(@Nullable AVPacket next) throws IOException {
    if (Thread.currentThread().isInterrupted()) {
      throw new InterruptedIOException();
    }
    isDamaged |= avcodec.avcodec_send_packet(codec, next) < 0;
    while (avcodec.avcodec_receive_frame(codec, frame) >= 0) {
      isDamaged =
          (isDamaged && (frame.flags() & AVFrame.AV_FRAME_FLAG_KEY) == 0)
              || frame.decode_error_flags() != 0
              || (frame.flags() & AVFrame.AV_FRAME_FLAG_CORRUPT) != 0;
      if (frame.best_effort_timestamp() != avutil.AV_NOPTS_VALUE) {
        frames.accept(frame.pts(frame.best_effort_timestamp()));
      }
    }
    Libav.complaints().clear();
  }
}
