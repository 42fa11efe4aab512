package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import io.spotwatch.audio.ffmpeg.TrackFormat;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.util.Map;
import java.util.Objects;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVStream;
import org.bytedeco.ffmpeg.global.avcodec;
import org.jspecify.annotations.Nullable;

/** The packets of some footage's pictures, or of its sound, timed in microseconds. */
final class FootageTrack implements AutoCloseable {
  /** One packet, and its format, which is the same object for as long as it holds. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  record Packet(TrackFormat format, PacketHeader header, byte[] bytes) {}

  private final boolean isVideo;
  private final AVPacket packet = avcodec.av_packet_alloc();
  private @Nullable Demuxer master;
  private @Nullable DataInputStream saved;
  private @Nullable TrackFormat format;
  private double microsPerTick;
  private long startMicros;

  private FootageTrack(boolean isVideo) {
    this.isVideo = isVideo;
  }

  /** Passes them on until {@code packets} has had enough. Of a master, it reads the pictures. */
  static void read(Footage footage, boolean isVideo, Packets packets) throws IOException {
    try (FootageTrack track = new FootageTrack(isVideo)) {
      track.open(footage);
      for (Packet next = track.next(); next != null && packets.take(next); ) {
        next = track.next();
      }
    }
  }

  /** Takes packets. */
  @FunctionalInterface
  interface Packets {
    /** Returns whether it wants more. */
    boolean take(Packet packet) throws IOException;
  }

  @Override
  public void close() throws IOException {
    avcodec.av_packet_free(packet);
    if (master != null) {
      master.close();
    }
    if (saved != null) {
      saved.close();
    }
  }

  private void open(Footage footage) throws IOException {
    if (!footage.isMaster()) {
      saved = new DataInputStream(new BufferedInputStream(Files.newInputStream(footage.file())));
      return;
    }
    master = new Demuxer();
    master.open(
        "file:" + footage.file(),
        null,
        Map.of("format_whitelist", Footage.MEDIA_FORMATS, "protocol_whitelist", "file"));
    AVStream stream = master.choosePictures();
    format = TrackFormats.of(stream, true);
    microsPerTick = Libav.microsPerTick(stream.time_base());
    startMicros = master.contents().startMicros();
  }

  private @Nullable Packet next() throws IOException {
    if (master != null) {
      if (!master.read(packet)) {
        return null;
      }
      return new Packet(
          Objects.requireNonNull(format),
          Libav.headerOf(packet, true, microsPerTick).later(-startMicros),
          Libav.bytesOf(packet));
    }
    DataInputStream in = Objects.requireNonNull(saved);
    for (int kind = in.read(); kind >= 0; kind = in.read()) {
      if (kind == HostProtocol.FORMAT) {
        TrackFormat stated = TrackFormat.read(in);
        format = stated.isVideo() == isVideo ? stated : format;
        continue;
      }
      PacketHeader header = PacketHeader.read(in);
      if (header.isVideo() == isVideo) {
        return new Packet(Objects.requireNonNull(format), header, in.readNBytes(header.length()));
      }
      in.skipNBytes(header.length());
    }
    return null;
  }
}
