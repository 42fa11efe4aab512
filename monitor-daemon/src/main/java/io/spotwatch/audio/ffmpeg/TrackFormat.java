package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.PcmFormat;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.Locale;

/**
 * What a decoder must know to take a track's packets.
 *
 * @param codec ffmpeg's name for it
 * @param pixelAspect a pixel's width over its height; 0 if it is not stated
 * @param speakers ffmpeg's mask of the channels; 0 for the usual ones
 */
@SuppressWarnings("ArrayRecordComponent") // It is compared by identity.
public record TrackFormat(
    boolean isVideo,
    String codec,
    int tag,
    int width,
    int height,
    double pixelAspect,
    int sampleRate,
    int channels,
    long speakers,
    int blockBytes,
    int codedBits,
    byte[] header) {
  static final String PCM = "pcm_";

  public static TrackFormat of(PcmFormat pcm) {
    String encoding =
        pcm.encoding() == PcmFormat.Encoding.U8
            ? "u8"
            : pcm.encoding().name().toLowerCase(Locale.ROOT) + "le";
    return new TrackFormat(
        false,
        PCM + encoding,
        0,
        0,
        0,
        0,
        pcm.sampleRate(),
        pcm.channels(),
        0,
        pcm.frameBytes(),
        0,
        new byte[0]);
  }

  public static TrackFormat read(DataInputStream in) throws IOException {
    return new TrackFormat(
        in.readBoolean(),
        in.readUTF(),
        in.readInt(),
        in.readInt(),
        in.readInt(),
        in.readDouble(),
        in.readInt(),
        in.readInt(),
        in.readLong(),
        in.readInt(),
        in.readInt(),
        in.readNBytes(in.readInt()));
  }

  public void write(DataOutputStream out) throws IOException {
    out.writeBoolean(isVideo);
    out.writeUTF(codec);
    out.writeInt(tag);
    out.writeInt(width);
    out.writeInt(height);
    out.writeDouble(pixelAspect);
    out.writeInt(sampleRate);
    out.writeInt(channels);
    out.writeLong(speakers);
    out.writeInt(blockBytes);
    out.writeInt(codedBits);
    out.writeInt(header.length);
    out.write(header);
  }
}
