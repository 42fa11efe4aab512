package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.PcmFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Several stations' sinks, where they share a decoder. */
public record PacketSinks(List<PacketSink> all) implements PacketSink {
  @Override
  public boolean wantsPictures() {
    return all.stream().anyMatch(PacketSink::wantsPictures);
  }

  @Override
  public boolean wantsSound(boolean hasPictures) {
    return all.stream().anyMatch(sink -> sink.wantsSound(hasPictures));
  }

  @Override
  public void beginPart() {
    all.forEach(PacketSink::beginPart);
  }

  @Override
  public void picturesFound(@Nullable String obstacle) {
    all.forEach(sink -> sink.picturesFound(obstacle));
  }

  @Override
  public void format(TrackFormat format) {
    all.forEach(sink -> sink.format(format));
  }

  @Override
  public void packet(PacketHeader header, byte[] bytes) {
    all.forEach(sink -> sink.packet(header, bytes));
  }

  @Override
  public void samples(PcmFormat format, byte[] bytes, int length) {
    all.forEach(sink -> sink.samples(format, bytes, length));
  }

  @Override
  public void decoded(long micros, int samples) {
    all.forEach(sink -> sink.decoded(micros, samples));
  }
}
