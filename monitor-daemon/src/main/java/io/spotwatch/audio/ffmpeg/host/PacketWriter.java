package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.HostProtocol;
import java.io.ByteArrayOutputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.HashMap;
import java.util.Map;
import org.bytedeco.ffmpeg.avcodec.AVPacket;
import org.bytedeco.ffmpeg.avformat.AVStream;

/** Sends packets as they are, many at a time, since waking the parent costs more than copying. */
final class PacketWriter {
  private static final int GATHERED_BYTES = 96 * 1024;

  /** Of the sound, not of the clock: a packet is placed by the samples that it comes among. */
  private static final double GATHERED_SECONDS = 0.3;

  /** The track whose format was sent last, for each kind. */
  private record Described(int index, int codecId) {}

  private final SocketChannel channel;
  private final Map<Boolean, Described> described = new HashMap<>();
  private final ByteArrayOutputStream heading = new ByteArrayOutputStream();
  private final DataOutputStream headingOut = new DataOutputStream(heading);
  private ByteBuffer gathered = ByteBuffer.allocate(0);
  private boolean hasToldOfPictures;
  private double gatheredSeconds;

  PacketWriter(SocketChannel channel) {
    this.channel = channel;
  }

  void notePictures(boolean areThere) throws IOException {
    if (areThere && !hasToldOfPictures) {
      hasToldOfPictures = true;
      channel.write(ByteBuffer.wrap(new byte[] {HostProtocol.PICTURES}));
    }
  }

  void add(AVPacket packet, AVStream stream, boolean isVideo) throws IOException {
    if (packet.size() == 0) {
      return;
    }
    heading.reset();
    Described track = new Described(stream.index(), stream.codecpar().codec_id());
    if (!track.equals(described.put(isVideo, track))) {
      headingOut.writeByte(HostProtocol.FORMAT);
      TrackFormats.of(stream, isVideo).write(headingOut);
    }
    Libav.headerOf(packet, isVideo, Libav.microsPerTick(stream.time_base())).write(headingOut);
    gathered = gathered.capacity() == 0 ? ByteBuffer.allocateDirect(GATHERED_BYTES) : gathered;
    ByteBuffer[] parts = {
      gathered,
      ByteBuffer.wrap(heading.toByteArray()),
      packet.data().capacity(packet.size()).asByteBuffer()
    };
    if (heading.size() + packet.size() <= gathered.remaining()) {
      gathered.put(parts[1]).put(parts[2]);
    } else {
      send(parts);
    }
  }

  void soundDecoded(double seconds) throws IOException {
    gatheredSeconds += seconds;
    if (gatheredSeconds >= GATHERED_SECONDS) {
      send();
    }
  }

  void send() throws IOException {
    send(gathered);
  }

  private void send(ByteBuffer... parts) throws IOException {
    gathered.flip();
    while (parts[parts.length - 1].hasRemaining()) {
      channel.write(parts);
    }
    gathered.clear();
    gatheredSeconds = 0;
  }
}
