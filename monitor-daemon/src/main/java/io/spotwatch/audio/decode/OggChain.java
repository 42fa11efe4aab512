package io.spotwatch.audio.decode;

import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.base.io.BlockStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/**
 * Splits Ogg into its links. A radio stream begins a new one with each title, and ffmpeg gives up
 * at one that has another codec, rate or number of channels.
 */
public final class OggChain implements Decoding.Parts {
  /** How every page begins. Its flags come next. */
  private static final byte[] PAGE = {'O', 'g', 'g', 'S', 0};

  private static final int BEGINS_TRACK = 2;

  private final DecodeRequest.Bytes source;
  private @Nullable InputStream in;
  private @Nullable Link latest;
  private int links;

  /** The source's streams are not closed here. */
  public OggChain(DecodeRequest.Bytes source) {
    this.source = source;
  }

  public static boolean beginsAt(byte[] head) {
    return head.length >= PAGE.length && Arrays.equals(head, 0, PAGE.length, PAGE, 0, PAGE.length);
  }

  /** Whether a whole file, which this reads, has more than one link. */
  static boolean isChained(InputStream file) throws IOException {
    OggChain chain = new OggChain(() -> file);
    return chain.skipTo(2) != null;
  }

  @Override
  public Decoding.@Nullable Part next() throws IOException {
    Link link = skipTo(links + 1);
    int number = links;
    return link == null
        ? null
        : new Decoding.Part((DecodeRequest.Bytes) () -> open(link, number), 0);
  }

  /** A decoder that has crashed asks for its link a second time. */
  private InputStream open(Link link, int number) throws IOException {
    if (!link.isOpened) {
      link.isOpened = true;
      return link;
    }
    in = null;
    latest = null;
    links = 0;
    Link again = skipTo(number);
    return again == null ? InputStream.nullInputStream() : again;
  }

  private @Nullable Link skipTo(int number) throws IOException {
    in = in == null ? new BufferedInputStream(source.open()) : in;
    for (; links < number; links++) {
      if (latest != null) {
        latest.transferTo(OutputStream.nullOutputStream());
      }
      if (SourceBytes.peek(in, 1).length == 0) {
        return null;
      }
      latest = new Link(in);
    }
    return latest;
  }

  /** Reads up to the next page that begins a track, once those of its own tracks are past. */
  private static final class Link extends BlockStream {
    private final InputStream in;
    private boolean isOpened;
    private boolean isPastBeginning;
    private boolean hasEnded;

    Link(InputStream in) {
      this.in = in;
    }

    @Override
    public synchronized int read(byte[] into, int at, int length) throws IOException {
      byte[] head = hasEnded ? new byte[0] : SourceBytes.peek(in, PAGE.length + 1);
      if (head.length > PAGE.length && beginsAt(head)) {
        boolean beginsTrack = head[PAGE.length] == BEGINS_TRACK;
        hasEnded = beginsTrack && isPastBeginning;
        isPastBeginning |= !beginsTrack;
      }
      if (hasEnded || head.length == 0) {
        return -1;
      }
      in.mark(length);
      int count = in.read(into, at, length);
      // Pages are found by their mark and not by their length, since one may be cut short.
      for (int i = 1; i < count; i++) {
        int seen = Math.min(PAGE.length, count - i);
        if (into[at + i] == PAGE[0] && Arrays.equals(into, at + i, at + i + seen, PAGE, 0, seen)) {
          in.reset();
          in.skipNBytes(i);
          return i;
        }
      }
      return count;
    }
  }
}
