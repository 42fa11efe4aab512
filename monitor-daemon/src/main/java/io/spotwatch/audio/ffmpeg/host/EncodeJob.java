package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Encoder;
import java.io.IOException;
import java.io.InputStream;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVFormatContext;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVDictionary;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.jspecify.annotations.Nullable;

/** Compresses samples of the internal format into a file. */
final class EncodeJob implements AutoCloseable {
  private final Encoder.Codec kind;
  private final AVCodec encoder;
  private final AVCodecContext codec;
  private final AVFormatContext container = new AVFormatContext(null);
  private final AVIOContext file = new AVIOContext(null);
  private final AVPacket packet = avcodec.av_packet_alloc();
  private final AVFrame frame = avutil.av_frame_alloc();

  EncodeJob(Encoder.Codec kind) {
    this.kind = kind;
    encoder = avcodec.avcodec_find_encoder_by_name(kind.encoder);
    codec = avcodec.avcodec_alloc_context3(encoder);
  }

  void run(String path, InputStream samples) throws IOException {
    openCodec();
    AVStream stream = openFile(path);
    byte[] pcm = new byte[2 * codec.frame_size()];
    frame.format(codec.sample_fmt()).sample_rate(Samples.RATE).nb_samples(codec.frame_size());
    avutil.av_channel_layout_default(frame.ch_layout(), 1);
    Libav.check(avutil.av_frame_get_buffer(frame, 0));
    long position = 0;
    for (int count; (count = samples.readNBytes(pcm, 0, pcm.length)) > 1; position += count / 2) {
      Libav.check(avutil.av_frame_make_writable(frame));
      frame.nb_samples(count / 2).pts(position).data(0).put(pcm, 0, count);
      encode(frame, stream);
    }
    encode(null, stream);
    Libav.check(avformat.av_write_trailer(container));
    Libav.check(file.error());
  }

  @Override
  public void close() {
    avformat.avio_closep(file);
    avformat.avformat_free_context(container);
    avcodec.avcodec_free_context(codec);
    avcodec.av_packet_free(packet);
    avutil.av_frame_free(frame);
  }

  private void openCodec() throws IOException {
    codec.sample_fmt(avutil.AV_SAMPLE_FMT_S16).sample_rate(Samples.RATE);
    codec.time_base().num(1).den(Samples.RATE);
    codec.flags(codec.flags() | avcodec.AV_CODEC_FLAG_GLOBAL_HEADER);
    avutil.av_channel_layout_default(codec.ch_layout(), 1);
    AVDictionary options = Libav.dictionary(kind.options);
    try {
      Libav.check(avcodec.avcodec_open2(codec, encoder, options));
    } finally {
      avutil.av_dict_free(options);
    }
  }

  private AVStream openFile(String path) throws IOException {
    Libav.check(avformat.avformat_alloc_output_context2(container, null, kind.container, null));
    // The same samples then give the same file.
    container.flags(container.flags() | AVFormatContext.AVFMT_FLAG_BITEXACT);
    AVStream stream = avformat.avformat_new_stream(container, null);
    stream.time_base(codec.time_base());
    Libav.check(avcodec.avcodec_parameters_from_context(stream.codecpar(), codec));
    try (BytePointer url = Libav.utf8("file:" + path)) {
      Libav.check(avformat.avio_open(file, url, avformat.AVIO_FLAG_WRITE));
    }
    container.pb(file);
    Libav.check(avformat.avformat_write_header(container, (AVDictionary) null));
    return stream;
  }

  /** Null asks for what the encoder still holds. */
  private void encode(@Nullable AVFrame next, AVStream stream) throws IOException {
    Libav.check(avcodec.avcodec_send_frame(codec, next));
    while (true) {
      int result = avcodec.avcodec_receive_packet(codec, packet);
      if (result == Libav.TRY_AGAIN || result == avutil.AVERROR_EOF) {
        return;
      }
      Libav.check(result);
      avcodec.av_packet_rescale_ts(packet, codec.time_base(), stream.time_base());
      Libav.check(avformat.av_interleaved_write_frame(container, packet));
    }
  }
}
