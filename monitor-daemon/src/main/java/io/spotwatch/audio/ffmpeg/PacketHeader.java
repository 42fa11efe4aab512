package io.spotwatch.audio.ffmpeg;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;

/**
 * What precedes a packet's bytes, on a host's socket and in {@link Footage}.
 *
 * @param shownMicros when it is shown or heard, or {@link #UNTIMED}
 * @param decodedMicros when it is decoded, or {@link #UNTIMED}
 * @param isKey whether decoding can begin with it
 */
public record PacketHeader(
    boolean isVideo, long shownMicros, long decodedMicros, boolean isKey, int length) {
  public static final long UNTIMED = Long.MIN_VALUE;

  public static PacketHeader read(DataInputStream in) throws IOException {
    return new PacketHeader(
        in.readBoolean(), in.readLong(), in.readLong(), in.readBoolean(), in.readInt());
  }

  public void write(DataOutputStream out) throws IOException {
    out.writeByte(HostProtocol.PACKET);
    out.writeBoolean(isVideo);
    out.writeLong(shownMicros);
    out.writeLong(decodedMicros);
    out.writeBoolean(isKey);
    out.writeInt(length);
  }

  /** The better of its two times. */
  public long micros() {
    return shownMicros == UNTIMED ? decodedMicros : shownMicros;
  }

  public PacketHeader later(long micros) {
    return new PacketHeader(
        isVideo,
        shownMicros == UNTIMED ? UNTIMED : shownMicros + micros,
        decodedMicros == UNTIMED ? UNTIMED : decodedMicros + micros,
        isKey,
        length);
  }
}
