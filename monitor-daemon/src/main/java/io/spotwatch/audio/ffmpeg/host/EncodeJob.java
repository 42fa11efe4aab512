package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Encoder;
import java.io.IOException;
import java.io.InputStream;
import java.util.Map;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/** Compresses samples of the internal format into a file. */
final class EncodeJob implements AutoCloseable {
  private final Encoder.Codec kind;
  private final MediaFile file;
  private final AVFrame frame = avutil.av_frame_alloc();

  EncodeJob(Encoder.Codec kind) throws IOException {
    this.kind = kind;
    file = new MediaFile(kind.container);
  }

  void run(String path, InputStream samples) throws IOException {
    int track =
        file.addTrack(
            kind.encoder,
            codec ->
                avutil.av_channel_layout_default(
                    codec
                        .sample_fmt(avutil.AV_SAMPLE_FMT_S16)
                        .sample_rate(Samples.RATE)
                        .ch_layout(),
                    1),
            Samples.RATE,
            kind.options);
    file.begin(path, Map.of());
    byte[] pcm = new byte[2 * file.frameSamples(track)];
    frame.format(avutil.AV_SAMPLE_FMT_S16).sample_rate(Samples.RATE).nb_samples(pcm.length / 2);
    avutil.av_channel_layout_default(frame.ch_layout(), 1);
    Libav.check(avutil.av_frame_get_buffer(frame, 0));
    long position = 0;
    for (int count; (count = samples.readNBytes(pcm, 0, pcm.length)) > 1; position += count / 2) {
      Libav.check(avutil.av_frame_make_writable(frame));
      frame.nb_samples(count / 2).pts(position).data(0).put(pcm, 0, count);
      file.write(track, frame);
    }
    file.finish();
  }

  @Override
  public void close() {
    file.close();
    avutil.av_frame_free(frame);
  }
}
