package io.spotwatch.monitor.inspect;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.LoudnessMeter;
import io.spotwatch.audio.ffmpeg.PictureHost;
import io.spotwatch.audio.reel.Reel;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.pictures.AirFrame;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;

/** One airing's pictures and sound, decoded as they are asked for. Used by one thread. */
final class AirFootage implements AutoCloseable {
  private final Reel reel;
  private final Ffmpeg ffmpeg;
  private final Path cut;
  private boolean hasSeen;
  private String trouble = "they are damaged";

  AirFootage(Reel reel, Ffmpeg ffmpeg, Path scratch) {
    this.reel = reel;
    this.ffmpeg = ffmpeg;
    cut = scratch.resolve(UUID.randomUUID() + ".footage");
  }

  /** Why no frame has come whole; empty if one has. */
  Optional<String> whyUnseen() {
    return Optional.of(trouble).filter(any -> !hasSeen);
  }

  /** A JPEG file of the frame at a position. */
  Optional<byte[]> still(long position) {
    return frames(position, List.of(0L), PictureHost.Shape.STILL).stream()
        .map(PictureHost.Frame::bytes)
        .findFirst();
  }

  /** The frames within so long of a position, at most one for each step. */
  List<AirFrame> around(long position, double reachSeconds, double stepSeconds) {
    List<Long> micros =
        IntStream.rangeClosed(0, (int) (2 * reachSeconds / stepSeconds))
            .mapToObj(step -> Math.round(1e6 * step * stepSeconds))
            .toList();
    return frames(position - Samples.ofSeconds(reachSeconds), micros, PictureHost.Shape.ON_AIR)
        .stream()
        .map(frame -> new AirFrame(frame.width(), frame.height(), frame.bytes()))
        .toList();
  }

  void writeVideo(long from, long to, Path file) throws IOException {
    try {
      ffmpeg
          .pictures()
          .writeVideo(reel.cut(from, to, true, true, cut), Samples.toMicros(to - from), file);
      hasSeen = true;
    } catch (IOException failure) {
      trouble = InputException.explain(failure);
      throw failure;
    }
  }

  LoudnessMeter.Reading loudness(long from, long to) throws IOException {
    return ffmpeg.measure(
        reel.cut(from, to, false, true, cut),
        new LoudnessMeter(reel.input(), Samples.toMicros(to - from)));
  }

  @Override
  public void close() {
    // A file that cannot be deleted now goes when its folder is next emptied.
    boolean unused = cut.toFile().delete();
  }

  private List<PictureHost.Frame> frames(long from, List<Long> micros, PictureHost.Shape shape) {
    List<PictureHost.Frame> frames = new ArrayList<>();
    try {
      Footage footage =
          reel.cut(
              from, from + 1 + Samples.ofMicros(micros.get(micros.size() - 1)), true, false, cut);
      ffmpeg.pictures().frames(footage, micros, shape, frames::add);
    } catch (IOException failure) {
      trouble = InputException.explain(failure);
    }
    hasSeen |= !frames.isEmpty();
    return frames;
  }
}
