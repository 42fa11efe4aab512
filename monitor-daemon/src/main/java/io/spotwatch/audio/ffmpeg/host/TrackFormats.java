package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.TrackFormat;
import java.io.IOException;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVCodec;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
import org.bytedeco.ffmpeg.avcodec.AVCodecDescriptor;
import org.bytedeco.ffmpeg.avcodec.AVCodecParameters;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.ffmpeg.global.avcodec;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;

/** Turns a track's parameters into a {@link TrackFormat}, and that into a decoder. */
final class TrackFormats {
  /** A header that claims more is damaged, and would take gigabytes. */
  private static final long MAX_PIXELS = 4096 * 2304;

  private TrackFormats() {}

  static TrackFormat of(AVStream stream, boolean isVideo) {
    AVCodecParameters codec = stream.codecpar();
    byte[] header = new byte[codec.extradata_size()];
    if (header.length > 0) {
      codec.extradata().get(header);
    }
    AVRational aspect =
        stream.sample_aspect_ratio().num() > 0
            ? stream.sample_aspect_ratio()
            : codec.sample_aspect_ratio();
    return new TrackFormat(
        isVideo,
        Libav.text(avcodec.avcodec_get_name(codec.codec_id())),
        codec.codec_tag(),
        codec.width(),
        codec.height(),
        aspect.num() / (double) Math.max(1, aspect.den()),
        codec.sample_rate(),
        codec.ch_layout().nb_channels(),
        codec.ch_layout().order() == avutil.AV_CHANNEL_ORDER_NATIVE
            ? codec.ch_layout().u_mask()
            : 0,
        codec.block_align(),
        codec.bits_per_coded_sample(),
        header);
  }

  /** It takes and gives microseconds. The caller frees it. */
  static AVCodecContext decoderFor(TrackFormat format) throws IOException {
    AVCodecDescriptor known = avcodec.avcodec_descriptor_get_by_name(format.codec());
    AVCodec decoder = known == null ? null : avcodec.avcodec_find_decoder(known.id());
    if (decoder == null) {
      throw new Decoder.Failure(
          known == null ? "the codec is not known" : "there is no decoder for " + format.codec());
    }
    AVCodecContext codec = avcodec.avcodec_alloc_context3(decoder);
    codec
        .codec_tag(format.tag())
        .width(format.width())
        .height(format.height())
        .max_pixels(MAX_PIXELS)
        .thread_count(1);
    codec
        .sample_rate(format.sampleRate())
        .block_align(format.blockBytes())
        .bits_per_coded_sample(format.codedBits());
    codec.pkt_timebase().num(1).den(1_000_000);
    codec.sample_aspect_ratio().num((int) Math.round(10_000 * format.pixelAspect())).den(10_000);
    if (format.speakers() != 0) {
      avutil.av_channel_layout_from_mask(codec.ch_layout(), format.speakers());
    } else if (format.channels() > 0) {
      avutil.av_channel_layout_default(codec.ch_layout(), format.channels());
    }
    int length = format.header().length;
    if (length > 0) {
      BytePointer header =
          new BytePointer(avutil.av_mallocz(length + avcodec.AV_INPUT_BUFFER_PADDING_SIZE));
      codec.extradata(header.put(format.header())).extradata_size(length);
    }
    // Loudness is measured before Dolby's compression of the dynamic range.
    Libav.open(codec, decoder, Map.of("drc_scale", "0"));
    return codec;
  }
}
