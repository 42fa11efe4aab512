package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Footage;
import java.io.IOException;
import java.util.Map;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.global.avutil;

/**
 * Writes footage as an MP4 file that a browser plays. Pictures and sound keep their own times, and
 * so stay in step.
 */
final class VideoJob implements AutoCloseable {
  private static final int MAX_HEIGHT = 540;
  private static final int TICKS_PER_SECOND = 90_000;
  private static final long SHORTEST_FRAME_MICROS = 30_000;
  private static final long BITS_PER_SECOND = 1_200_000;

  /** With its sound, the longest airing then fits what a reader of the evidence topic takes. */
  private static final long MAX_PICTURE_BITS = 8 * 32_000_000L;

  private static final int PICTURES = 0;
  private static final int SOUND = 1;

  private final long lengthMicros;
  private final String path;
  private final MediaFile file = new MediaFile("mp4");
  private long width;
  private long height;
  private long lastMicros = Long.MIN_VALUE;

  VideoJob(long lengthMicros, String path) throws IOException {
    this.lengthMicros = lengthMicros;
    this.path = path;
  }

  void run(Footage footage) throws IOException {
    try (Filters scaler = new Filters(this::scaling, this::write)) {
      TrackDecoder.decodeAll(
          footage,
          true,
          frame -> {
            if (frame.pts() >= 0 && frame.pts() < lengthMicros) {
              scaler.add(frame);
            }
          });
      scaler.drain();
    }
    if (lastMicros == Long.MIN_VALUE) {
      throw new Decoder.Failure("no frame could be decoded");
    }
    String timing =
        "atrim=start=0,aresample=async=1:min_hard_comp=0.02:first_pts=0,apad,atrim=end=%sus,asetnsamples=%s"
            .formatted(lengthMicros, file.frameSamples(SOUND));
    try (Filters timer =
        new Filters(
            frame -> timing,
            frame ->
                file.write(SOUND, frame.pts(Math.round(frame.pts() * (SoundTrack.RATE / 1e6)))))) {
      SoundTrack.play(footage, "stereo", timer);
    }
    file.finish();
  }

  @Override
  public void close() {
    file.close();
  }

  /** Pictures of other proportions than the first are fitted into those. */
  private String scaling(AVFrame frame) {
    double proportions = Filters.proportionsOf(frame);
    if (width == 0) {
      height = even(Math.min(MAX_HEIGHT, frame.height()));
      width = even(height * proportions);
    }
    return "yadif=deint=interlaced,scale=%s:%s,setsar=1,format=pix_fmts=yuv420p:color_spaces=bt709:color_ranges=tv,pad=%s:%s:-1:-1"
        .formatted(
            Math.min(width, even(height * proportions)),
            Math.min(height, even(width / proportions)),
            width,
            height);
  }

  private void write(AVFrame frame) throws IOException {
    boolean isFirst = lastMicros == Long.MIN_VALUE;
    if (isFirst) {
      begin(frame);
    } else if (frame.pts() < lastMicros + SHORTEST_FRAME_MICROS) {
      return;
    }
    lastMicros = frame.pts();
    file.write(
        PICTURES,
        frame
            .pts(isFirst ? 0 : lastMicros * TICKS_PER_SECOND / 1_000_000)
            .duration(0)
            .pict_type(avutil.AV_PICTURE_TYPE_NONE));
  }

  private void begin(AVFrame first) throws IOException {
    long bitsPerSecond = Math.min(BITS_PER_SECOND, MAX_PICTURE_BITS * 1_000_000 / lengthMicros);
    int unused =
        file.addTrack(
            "libopenh264",
            TrackEncoder.forPictures(first).andThen(codec -> codec.framerate().num(25).den(1)),
            TICKS_PER_SECOND,
            Map.of("b", "" + bitsPerSecond, "g", "50", "rc_mode", "bitrate"));
    unused =
        file.addTrack(
            "aac",
            codec ->
                avutil.av_channel_layout_default(
                    codec
                        .sample_fmt(avutil.AV_SAMPLE_FMT_FLTP)
                        .sample_rate(SoundTrack.RATE)
                        .ch_layout(),
                    2),
            SoundTrack.RATE,
            Map.of("b", "128000", "aac_coder", "fast"));
    file.begin(path, Map.of("movflags", "+faststart"));
  }

  private static long even(double pixels) {
    return Math.max(2, 2 * Math.round(pixels / 2));
  }
}
