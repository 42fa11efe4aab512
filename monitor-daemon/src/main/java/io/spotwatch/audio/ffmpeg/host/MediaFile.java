package io.spotwatch.audio.ffmpeg.host;

import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.bytedeco.ffmpeg.avcodec.AVCodecContext;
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

/** A file that encoded tracks are written to. The same packets always give the same file. */
final class MediaFile implements AutoCloseable {
  private final AVFormatContext container = new AVFormatContext(null);
  private final AVIOContext file = new AVIOContext(null);
  private final List<TrackEncoder> tracks = new ArrayList<>();

  MediaFile(String format) throws IOException {
    Libav.check(avformat.avformat_alloc_output_context2(container, null, format, null));
    container.flags(container.flags() | AVFormatContext.AVFMT_FLAG_BITEXACT);
    // One track may be written after the other.
    container.max_interleave_delta(0);
  }

  /** Returns the track's number. */
  int addTrack(
      String encoder,
      Consumer<AVCodecContext> form,
      int ticksPerSecond,
      Map<String, String> settings)
      throws IOException {
    TrackEncoder track =
        new TrackEncoder(
            encoder,
            form.andThen(codec -> codec.flags(codec.flags() | avcodec.AV_CODEC_FLAG_GLOBAL_HEADER)),
            ticksPerSecond,
            settings);
    tracks.add(track);
    AVStream stream = avformat.avformat_new_stream(container, null);
    stream.time_base(track.codec().time_base());
    Libav.check(avcodec.avcodec_parameters_from_context(stream.codecpar(), track.codec()));
    return tracks.size() - 1;
  }

  /** How many samples a track takes at a time. */
  int frameSamples(int track) {
    return tracks.get(track).codec().frame_size();
  }

  /** Call it once the tracks are added. */
  void begin(String path, Map<String, String> settings) throws IOException {
    AVDictionary options = Libav.dictionary(settings);
    try (BytePointer url = Libav.utf8("file:" + path)) {
      Libav.check(avformat.avio_open(file, url, avformat.AVIO_FLAG_WRITE));
      container.pb(file).url(avutil.av_strdup(url));
      Libav.check(avformat.avformat_write_header(container, options));
    } finally {
      avutil.av_dict_free(options);
    }
  }

  void write(int track, @Nullable AVFrame frame) throws IOException {
    TrackEncoder encoder = tracks.get(track);
    encoder.encode(
        frame,
        packet -> {
          avcodec.av_packet_rescale_ts(
              packet, encoder.codec().time_base(), container.streams(track).time_base());
          Libav.check(avformat.av_interleaved_write_frame(container, packet.stream_index(track)));
        });
  }

  void finish() throws IOException {
    for (int track = 0; track < tracks.size(); track++) {
      write(track, null);
    }
    Libav.check(avformat.av_write_trailer(container));
    Libav.check(file.error());
  }

  @Override
  public void close() {
    avformat.avio_closep(file);
    avformat.avformat_free_context(container);
    tracks.forEach(TrackEncoder::close);
  }
}
