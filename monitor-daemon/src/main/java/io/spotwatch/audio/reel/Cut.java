package io.spotwatch.audio.reel;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import io.spotwatch.audio.ffmpeg.TrackFormat;
import java.io.BufferedOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;

/**
 * The packets around a stretch of a feed.
 *
 * @param spans where the stretch's samples came from
 */
record Cut(long from, long to, List<Placements.Span> spans, List<Reel.Packet> packets) {
  /**
   * Spliced ads may each have the same timestamps, so a packet must also have come about when its
   * sound did.
   */
  private static final long NEAR_MICROS = 8_000_000;

  /** A decoder of sound needs a few frames to begin, and one of pictures may have to read ahead. */
  private static final long MARGIN_MICROS = 600_000;

  private record Timed(Reel.Packet packet, PacketHeader header) {}

  @SuppressWarnings("ReferenceEquality")
  Footage write(boolean withPictures, boolean withSound, Pages pages, Path file)
      throws IOException {
    List<Timed> wanted = new ArrayList<>(withPictures ? pictures() : List.of());
    wanted.addAll(withSound ? sound() : List.of());
    Pages.Reader reader = pages.new Reader();
    try (DataOutputStream out =
        new DataOutputStream(new BufferedOutputStream(Files.newOutputStream(file), 1 << 16))) {
      TrackFormat format = null;
      for (Timed next : wanted) {
        if (next.packet.format() != format) {
          format = next.packet.format();
          out.writeByte(HostProtocol.FORMAT);
          format.write(out);
        }
        next.header.write(out);
        reader.copy(next.packet.offset(), next.header.length(), out);
      }
    }
    return new Footage(file, false);
  }

  /** From the last key frame before the stretch, or else the first in it. */
  private List<Timed> pictures() throws IOException {
    List<Timed> all = timed(true);
    int first = -1;
    int end = 0;
    for (int i = 0; i < all.size(); i++) {
      PacketHeader header = all.get(i).header;
      if (header.micros() != PacketHeader.UNTIMED
          && header.micros() < lengthMicros() + MARGIN_MICROS) {
        first = header.isKey() && (first < 0 || header.micros() <= 0) ? i : first;
        end = header.micros() > -MARGIN_MICROS ? i + 1 : end;
      }
    }
    if (first < 0 || end <= first) {
      throw new IOException("none came that can be decoded, so they may be scrambled or damaged");
    }
    return all.subList(first, end);
  }

  private List<Timed> sound() throws IOException {
    List<Timed> near =
        timed(false).stream()
            .filter(
                one ->
                    one.header.micros() > -MARGIN_MICROS
                        && one.header.micros() < lengthMicros() + MARGIN_MICROS)
            .toList();
    if (near.isEmpty()) {
      throw new IOException("its sound was not kept");
    }
    return near;
  }

  private List<Timed> timed(boolean isVideo) {
    List<Timed> timed = new ArrayList<>();
    for (Reel.Packet packet : packets) {
      PacketHeader header = packet.header();
      if (header.isVideo() == isVideo) {
        (header.micros() == PacketHeader.UNTIMED ? OptionalLong.of(0) : shiftOf(packet))
            .ifPresent(shift -> timed.add(new Timed(packet, header.later(shift))));
      }
    }
    return timed;
  }

  /**
   * What turns a packet's time into one from the start of the stretch, by the nearest sound on the
   * same clock.
   */
  private OptionalLong shiftOf(Reel.Packet packet) {
    OptionalLong shift = OptionalLong.empty();
    long leastOutside = Long.MAX_VALUE;
    for (Placements.Span span : spans) {
      long spanMicros = packet.isCounted() ? Samples.toMicros(span.count()) : span.stampMicros();
      long into = packet.header().micros() - spanMicros;
      long outside = Math.max(-into, into - Samples.toMicros(span.samples()));
      if (outside < leastOutside
          && Math.abs(Samples.toMicros(span.count() - packet.count()) + into) < NEAR_MICROS) {
        leastOutside = outside;
        shift = OptionalLong.of(Samples.toMicros(span.position() - from) - spanMicros);
      }
    }
    return shift;
  }

  private long lengthMicros() {
    return Samples.toMicros(to - from);
  }
}
