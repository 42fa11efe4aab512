package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import io.spotwatch.audio.ffmpeg.PictureHost;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;

/** Sends the frames that show at some times, and decodes only what they are built on. */
final class FramesJob implements AutoCloseable {
  /** On air, a frame that seems to last longer is followed by some that were lost. */
  private static final long LONGEST_FRAME_MICROS = 100_000;

  private static final int MAX_WAITING_PACKETS = 600;
  private static final int STILL_WIDTH = 640;
  private static final int JPEG_QUANTISER = 5;

  private final long[] micros;
  private final PictureHost.Shape shape;
  private final DataOutputStream out;
  private final TrackDecoder decoder = new TrackDecoder(this::take);
  private final Filters scaler = new Filters(this::scaling, this::send);
  private final AVFrame showing = avutil.av_frame_alloc();

  /** From a key frame on, the packets that are not known to be needed. */
  private final List<FootageTrack.Packet> waiting = new ArrayList<>();

  /** A master has lost none, so each shows until the next. */
  private boolean hasEveryFrame;

  private long frameMicros;
  private boolean isDecoding;
  private boolean isShowingWhole;
  private int fromIndex;
  private int next;

  FramesJob(long[] micros, PictureHost.Shape shape, DataOutputStream out) {
    this.micros = micros;
    this.shape = shape;
    this.out = out;
  }

  void run(Footage footage) throws IOException {
    hasEveryFrame = footage.isMaster();
    FootageTrack.read(
        footage,
        true,
        packet -> {
          offer(packet);
          return next < micros.length;
        });
    decodeWaiting();
    decoder.drain();
    showUntil(showing.pts() + Math.max(LONGEST_FRAME_MICROS, frameMicros));
  }

  @Override
  public void close() {
    decoder.close();
    scaler.close();
    avutil.av_frame_free(showing);
  }

  private void offer(FootageTrack.Packet packet) throws IOException {
    long time = packet.header().micros();
    if (packet.header().isKey() && time != PacketHeader.UNTIMED && time <= micros[next]) {
      waiting.clear();
      if (isDecoding) {
        decoder.drain();
        isDecoding = false;
      }
    }
    waiting.add(packet);
    if (next < micros.length && (time > micros[next] || waiting.size() > MAX_WAITING_PACKETS)) {
      decodeWaiting();
    }
  }

  private void decodeWaiting() throws IOException {
    for (int i = 0; i < waiting.size() && next < micros.length; i++) {
      long shown = waiting.get(i).header().shownMicros();
      decoder.decode(
          waiting.get(i),
          shown == PacketHeader.UNTIMED || shown > micros[next] - LONGEST_FRAME_MICROS);
      isDecoding = true;
    }
    waiting.clear();
  }

  private void take(AVFrame frame) throws IOException {
    if (frame.pts() > showing.pts()) {
      frameMicros = showing.width() == 0 || !hasEveryFrame ? 0 : frame.pts() - showing.pts();
      showUntil(frame.pts());
      avutil.av_frame_unref(showing);
      Libav.check(avutil.av_frame_ref(showing, frame));
      isShowingWhole = !decoder.isDamaged();
    }
  }

  private void showUntil(long endMicros) throws IOException {
    fromIndex = next;
    while (next < micros.length && micros[next] < endMicros) {
      next++;
    }
    if (next > fromIndex
        && isShowingWhole
        && micros[fromIndex] - showing.pts() <= Math.max(LONGEST_FRAME_MICROS, frameMicros)) {
      scaler.add(showing);
    }
  }

  private String scaling(AVFrame frame) {
    return switch (shape) {
      case STILL ->
          "scale=%s:%s:flags=area,format=pix_fmts=yuvj420p:color_spaces=bt470bg:color_ranges=pc"
              .formatted(
                  STILL_WIDTH, 2 * Math.round(STILL_WIDTH / Filters.proportionsOf(frame) / 2));
      case MASTER -> "scale=640:360:flags=bicubic,format=gray";
      case ON_AIR ->
          "scale=%s:%s:flags=bicubic:interl=-1,format=gray"
              .formatted(Math.min(720, frame.width()), Math.min(720, frame.height()));
    };
  }

  private void send(AVFrame frame) throws IOException {
    if (shape == PictureHost.Shape.STILL) {
      try (TrackEncoder jpeg =
          new TrackEncoder(
              "mjpeg", TrackEncoder.forPictures(frame), 1, Map.of("flags", "+qscale+bitexact"))) {
        jpeg.encode(
            frame.quality(JPEG_QUANTISER * avutil.FF_QP2LAMBDA).pts(0),
            packet -> send(frame, Libav.bytesOf(packet)));
      }
      return;
    }
    byte[] bytes = new byte[frame.width() * frame.height()];
    BytePointer rows = frame.data(0);
    for (int row = 0; row < frame.height(); row++) {
      rows.position((long) row * frame.linesize(0)).get(bytes, row * frame.width(), frame.width());
    }
    send(frame, bytes);
  }

  private void send(AVFrame frame, byte[] bytes) throws IOException {
    out.writeByte(HostProtocol.FRAME);
    for (int number : new int[] {bytes.length, fromIndex, next, frame.width(), frame.height()}) {
      out.writeInt(number);
    }
    out.write(bytes);
  }
}
