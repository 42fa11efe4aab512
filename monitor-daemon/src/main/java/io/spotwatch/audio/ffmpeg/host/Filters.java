package io.spotwatch.audio.ffmpeg.host;

import java.io.IOException;
import java.util.function.Function;
import org.bytedeco.ffmpeg.avfilter.AVFilterContext;
import org.bytedeco.ffmpeg.avfilter.AVFilterGraph;
import org.bytedeco.ffmpeg.avfilter.AVFilterInOut;
import org.bytedeco.ffmpeg.avutil.AVFrame;
import org.bytedeco.ffmpeg.avutil.AVRational;
import org.bytedeco.ffmpeg.global.avfilter;
import org.bytedeco.ffmpeg.global.avutil;
import org.jspecify.annotations.Nullable;

/**
 * A chain of ffmpeg's filters, which is built again whenever its frames change their form. Times
 * are in microseconds.
 */
final class Filters implements AutoCloseable {
  private final Function<AVFrame, String> chain;
  private final Sink<AVFrame> results;
  private final AVFrame result = avutil.av_frame_alloc();
  private AVFilterGraph graph = new AVFilterGraph(null);
  private String source = "";

  /** {@code chain} describes the filters for a frame's form. A result is reused. */
  Filters(Function<AVFrame, String> chain, Sink<AVFrame> results) {
    this.chain = chain;
    this.results = results;
  }

  /** A picture's width over its height, as it is shown. */
  static double proportionsOf(AVFrame frame) {
    AVRational pixel = frame.sample_aspect_ratio();
    return Math.max(
        0.25,
        Math.min(
            4,
            frame.width()
                * (pixel.num() > 0 && pixel.den() > 0 ? pixel.num() / (double) pixel.den() : 1)
                / frame.height()));
  }

  static String speakersOf(AVFrame frame) {
    if (frame.ch_layout().order() != avutil.AV_CHANNEL_ORDER_NATIVE) {
      avutil.av_channel_layout_default(frame.ch_layout(), frame.ch_layout().nb_channels());
    }
    return frame.ch_layout().order() == avutil.AV_CHANNEL_ORDER_NATIVE
        ? "0x" + Long.toHexString(frame.ch_layout().u_mask())
        : frame.ch_layout().nb_channels() + "C";
  }

  void add(AVFrame frame) throws IOException {
    String form =
        frame.width() > 0
            ? "buffer@in=video_size=%sx%s:pix_fmt=%s:pixel_aspect=%s/%s:colorspace=%s:range=%s"
                .formatted(
                    frame.width(),
                    frame.height(),
                    frame.format(),
                    frame.sample_aspect_ratio().num(),
                    Math.max(1, frame.sample_aspect_ratio().den()),
                    frame.colorspace(),
                    frame.color_range())
            : "abuffer@in=sample_rate=%s:sample_fmt=%s:channel_layout=%s"
                .formatted(frame.sample_rate(), frame.format(), speakersOf(frame));
    if (!form.equals(source)) {
      drain();
      avfilter.avfilter_graph_free(graph);
      source = form;
      graph = avfilter.avfilter_graph_alloc().nb_threads(1);
      String description =
          form
              + ":time_base=1/1000000,"
              + chain.apply(frame)
              + ",%ssettb=1/1000000,%1$sbuffersink@out".formatted(prefix());
      Libav.check(
          avfilter.avfilter_graph_parse2(
              graph, description, new AVFilterInOut(null), new AVFilterInOut(null)));
      Libav.check(avfilter.avfilter_graph_config(graph, null));
    }
    push(frame);
  }

  /** Passes on what it holds. It takes no more frames of that form. */
  void drain() throws IOException {
    if (!source.isEmpty()) {
      push(null);
    }
  }

  /** A number that one of its filters gives out. */
  double reading(String filter, String name) throws IOException {
    double[] value = {0};
    Libav.check(
        avutil.av_opt_get_double(
            avfilter.avfilter_graph_get_filter(graph, filter),
            name,
            avutil.AV_OPT_SEARCH_CHILDREN,
            value));
    return value[0];
  }

  @Override
  public void close() {
    avfilter.avfilter_graph_free(graph);
    avutil.av_frame_free(result);
  }

  private String prefix() {
    return source.startsWith("a") ? "a" : "";
  }

  private void push(@Nullable AVFrame frame) throws IOException {
    int taken =
        avfilter.av_buffersrc_add_frame_flags(
            avfilter.avfilter_graph_get_filter(graph, prefix() + "buffer@in"),
            frame,
            avfilter.AV_BUFFERSRC_FLAG_KEEP_REF);
    // A filter that trims has had enough.
    Libav.check(taken == avutil.AVERROR_EOF ? 0 : taken);
    AVFilterContext sink = avfilter.avfilter_graph_get_filter(graph, prefix() + "buffersink@out");
    while (avfilter.av_buffersink_get_frame(sink, result) >= 0) {
      results.accept(result);
      avutil.av_frame_unref(result);
    }
  }
}
