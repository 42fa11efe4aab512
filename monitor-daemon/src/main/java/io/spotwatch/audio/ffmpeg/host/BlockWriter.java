package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.SocketChannel;
import org.bytedeco.ffmpeg.avutil.AVChannelLayout;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.ffmpeg.global.swresample;
import org.bytedeco.ffmpeg.swresample.SwrContext;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.bytedeco.javacpp.PointerPointer;
import org.jspecify.annotations.Nullable;

/** Brings frames of any format to one, and sends those that follow each other as one block. */
final class BlockWriter implements AutoCloseable {

  private static final int HEADER_BYTES = 1 + Long.BYTES + Integer.BYTES;

  /** Keeps the samples aligned for the resampler. */
  private static final int SAMPLES_AT = 64;

  /** Matroska and FLV round their timestamps to the millisecond. */
  private static final long ROUNDING_MICROS = 2000;

  private final SocketChannel channel;
  private final AVFrame frame;

  // These lie within the frame. Asking it for them each time would make two objects in native code.
  private final AVChannelLayout layout;
  private final PointerPointer<?> planes;

  private final int channels;
  private final int blockFrames;
  private final int filterTaps;
  private final BytePointer memory;
  private final ByteBuffer bytes;
  private final PointerPointer<Pointer> destination = new PointerPointer<>(1);
  private final SwrContext resampler = new SwrContext(null);
  private int inputRate;
  private int inputFormat;
  private int inputChannels;
  private int frames;
  private long blockMicros;

  /** The timestamp that the next frame has if nothing is missing. */
  private double nextMicros;

  /**
   * The caller decodes into {@link #frame()}, and then calls {@link #add}. A block is sent once it
   * has {@code blockFrames}.
   */
  BlockWriter(SocketChannel channel, int channels, int blockFrames, boolean isLive) {
    this.channel = channel;
    frame = avutil.av_frame_alloc();
    layout = frame.ch_layout();
    planes = frame.data();
    this.channels = channels;
    this.blockFrames = blockFrames;
    // Half the usual taps leave the matcher's band as it is, and blur only what is above 5 kHz.
    filterTaps = isLive ? 16 : 32;
    memory = new BytePointer(SAMPLES_AT + 2L * channels * blockFrames);
    bytes = memory.asByteBuffer().order(ByteOrder.BIG_ENDIAN);
  }

  AVFrame frame() {
    return frame;
  }

  void add(long micros) throws IOException {
    if (frame.sample_rate() != inputRate
        || frame.format() != inputFormat
        || layout.nb_channels() != inputChannels) {
      finish();
      if (!configure()) {
        Libav.complain("a frame has an impossible format", true);
        return;
      }
    }
    if (micros != PacketHeader.UNTIMED && Math.abs(micros - nextMicros) > ROUNDING_MICROS) {
      send();
      nextMicros = (double) micros;
      blockMicros = micros - swresample.swr_get_delay(resampler, 1_000_000);
    }
    int count = frame.nb_samples();
    nextMicros += 1e6 * count / inputRate;
    convert(inputChannels <= AVFrame.AV_NUM_DATA_POINTERS ? planes : frame.extended_data(), count);
  }

  /** Sends all that is held, in the resampler too. */
  void finish() throws IOException {
    if (inputRate != 0) {
      convert(null, 0);
      inputRate = 0;
    }
    send();
  }

  void send() throws IOException {
    for (ByteBuffer block = take(); block.hasRemaining(); ) {
      channel.write(block);
    }
  }

  /** The block so far, for the caller to send before the next {@link #add}. It may be empty. */
  ByteBuffer take() {
    if (frames == 0) {
      return bytes.clear().limit(0);
    }
    int length = 2 * channels * frames;
    bytes.clear().position(SAMPLES_AT - HEADER_BYTES);
    bytes.put((byte) HostProtocol.BLOCK).putLong(blockMicros).putInt(length);
    blockMicros += Samples.toMicros(frames);
    frames = 0;
    return bytes.position(SAMPLES_AT - HEADER_BYTES).limit(SAMPLES_AT + length);
  }

  @Override
  public void close() {
    avutil.av_frame_free(frame);
    swresample.swr_free(resampler);
    destination.close();
    memory.close();
  }

  /** Null input flushes the resampler. */
  private void convert(@Nullable PointerPointer<?> input, int count) throws IOException {
    for (int left = count; ; left = 0) {
      destination.put(0, memory.position(SAMPLES_AT + 2L * channels * frames));
      frames +=
          Libav.check(
              swresample.swr_convert(resampler, destination, blockFrames - frames, input, left));
      if (frames < blockFrames) {
        return;
      }
      send();
    }
  }

  private boolean configure() {
    try (AVChannelLayout from = new AVChannelLayout();
        AVChannelLayout to = new AVChannelLayout()) {
      int count = layout.nb_channels();
      avutil.av_channel_layout_default(to, channels);
      // With as many channels in as out, each stays as it is, whichever speaker it is meant for.
      if (count == channels || layout.order() != avutil.AV_CHANNEL_ORDER_NATIVE) {
        avutil.av_channel_layout_default(from, count);
      } else {
        avutil.av_channel_layout_from_mask(from, layout.u_mask());
      }
      swresample.swr_free(resampler);
      boolean works =
          swresample.swr_alloc_set_opts2(
                      resampler,
                      to,
                      avutil.AV_SAMPLE_FMT_S16,
                      Samples.RATE,
                      from,
                      frame.format(),
                      frame.sample_rate(),
                      0,
                      null)
                  >= 0
              && avutil.av_opt_set_int(resampler, "filter_size", filterTaps, 0) >= 0
              && swresample.swr_init(resampler) >= 0;
      inputRate = works ? frame.sample_rate() : 0;
      inputFormat = frame.format();
      inputChannels = count;
      return works;
    }
  }
}
