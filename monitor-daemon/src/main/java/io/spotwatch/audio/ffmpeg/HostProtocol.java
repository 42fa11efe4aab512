package io.spotwatch.audio.ffmpeg;

import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * What passes between this process and a codec host. Each job has a socket of its own, and begins
 * with its number and its kind. Both ends are always of one release, so there is no version.
 *
 * <p>To decode: the URL, the options and whether it is live go in; {@link #CONTENTS} comes back;
 * the track's index and the number of channels go in; blocks and complaints come back. To encode:
 * the codec, the file and the samples go in. Both end with {@link #END} or {@link #FAILURE}. A
 * job's number, as a line on the host's standard input, cancels it.
 *
 * <p>Where they are asked for, {@link #PICTURES}, formats and packets come between the blocks. To
 * fetch, the URL and the options go in, and its bytes come back in blocks. {@link PictureHost}
 * shows the jobs on footage.
 *
 * <p>With an empty URL the source's bytes come from this process. Whenever the host needs more it
 * sends {@link #WANT} and how many it has room for, and gets a count and the bytes; 0 is their end.
 */
public final class HostProtocol {
  public static final int DECODE = 1;
  public static final int ENCODE = 2;
  public static final int CONTENTS = 3;
  public static final int BLOCK = 4;
  public static final int COMPLAINT = 5;
  public static final int END = 6;
  public static final int FAILURE = 7;
  public static final int WANT = 8;
  public static final int FETCH = 9;
  public static final int FRAMES = 10;
  public static final int VIDEO = 11;
  public static final int LOUDNESS = 12;
  public static final int FORMAT = 13;
  public static final int PACKET = 14;
  public static final int PICTURES = 15;
  public static final int FRAME = 16;

  /** The most bytes that answer one {@link #WANT}. */
  public static final int CHUNK_BYTES = ByteSupply.CHUNK_BYTES;

  /** The host prints this line once it takes jobs. */
  public static final String READY = "ready";

  private HostProtocol() {}

  public static void write(DataOutputStream out, Map<String, String> options) throws IOException {
    out.writeInt(options.size());
    for (Map.Entry<String, String> option : options.entrySet()) {
      out.writeUTF(option.getKey());
      out.writeUTF(option.getValue());
    }
  }

  public static Map<String, String> readOptions(DataInputStream in) throws IOException {
    Map<String, String> options = new HashMap<>();
    for (int left = in.readInt(); left > 0; left--) {
      options.put(in.readUTF(), in.readUTF());
    }
    return options;
  }

  public static void write(DataOutputStream out, Contents contents) throws IOException {
    out.writeUTF(contents.container());
    out.writeLong(contents.startMicros());
    out.writeLong(contents.statedMicros());
    out.writeLong(contents.estimatedMicros());
    out.writeBoolean(contents.hasPictures());
    out.writeInt(contents.tracks().size());
    for (AudioTrack track : contents.tracks()) {
      out.writeInt(track.index());
      out.writeInt(track.programs().size());
      for (int program : track.programs()) {
        out.writeInt(program);
      }
      out.writeUTF(track.codec());
      out.writeInt(track.channels());
      writeText(out, track.language());
      writeText(out, track.title());
      out.writeBoolean(track.isDefault());
      out.writeBoolean(track.isFlaggedSecondary());
    }
  }

  static Contents readContents(DataInputStream in) throws IOException {
    return new Contents(
        in.readUTF(),
        in.readLong(),
        in.readLong(),
        in.readLong(),
        in.readBoolean(),
        readTracks(in));
  }

  /** Text that came from the source, and so may be of any length. */
  public static void writeText(DataOutputStream out, String text) throws IOException {
    out.writeUTF(text.substring(0, Math.min(text.length(), 1000)));
  }

  private static List<AudioTrack> readTracks(DataInputStream in) throws IOException {
    List<AudioTrack> tracks = new ArrayList<>();
    for (int left = in.readInt(); left > 0; left--) {
      int index = in.readInt();
      List<Integer> programs = new ArrayList<>();
      for (int more = in.readInt(); more > 0; more--) {
        programs.add(in.readInt());
      }
      tracks.add(
          new AudioTrack(
              index,
              programs,
              in.readUTF(),
              in.readInt(),
              in.readUTF(),
              in.readUTF(),
              in.readBoolean(),
              in.readBoolean()));
    }
    return tracks;
  }
}
