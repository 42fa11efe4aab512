package io.spotwatch.audio.decode;

import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.ffmpeg.PacketSinks;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import java.io.IOException;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * A source being decoded to one format. It comes in parts, such as the links of an Ogg chain or the
 * stretches between a playlist's discontinuities. Each part has a decoder of its own, and so may
 * have any container, codec and clock. Used by one thread, though any may close it.
 */
public final class Decoding implements AutoCloseable {
  /** {@code gapMicros} is how much audio is known to be missing before it. */
  public record Part(DecodeRequest.Input input, long gapMicros) {}

  /** A source's parts. The next is asked for once all the audio before it has been returned. */
  @FunctionalInterface
  public interface Parts {
    /** Null after the last. */
    @Nullable Part next() throws IOException;

    static Parts only(DecodeRequest.Input input) {
      return of(List.of(new Part(input, 0)));
    }

    static Parts of(List<Part> all) {
      Iterator<Part> rest = all.iterator();
      return () -> rest.hasNext() ? rest.next() : null;
    }
  }

  /** What is the same for every part, as in a {@link DecodeRequest}. */
  public record Settings(
      String name, Map<String, String> options, TrackChoice choice, boolean isLive) {}

  private final Ffmpeg ffmpeg;
  private final Settings settings;
  private final Parts parts;
  private final Consumer<Decoder.Complaint> complaints;
  private volatile @Nullable Decoder decoder;
  private volatile boolean closed;
  private Decoder.@Nullable Opened first;
  private @Nullable SourceClock clock;
  private PacketSink sink = new PacketSinks(List.of());
  private long gapMicros;

  /** It waits for nothing. */
  public Decoding(
      Ffmpeg ffmpeg, Settings settings, Parts parts, Consumer<Decoder.Complaint> complaints) {
    this.ffmpeg = ffmpeg;
    this.settings = settings;
    this.parts = parts;
    this.complaints = complaints;
  }

  /** Waits for the first part's header. Call it once, first. */
  public Decoder.Opened open() throws IOException {
    Part part = parts.next();
    if (part == null) {
      throw new IOException("it holds no audio");
    }
    first = begin(part);
    if (first.channels() > PcmFormat.MAX_CHANNELS) {
      throw new IOException("it has more than " + PcmFormat.MAX_CHANNELS + " audio channels");
    }
    return first;
  }

  /** Has a sink given what it wants of every part. Call it before the first piece is asked for. */
  public void keepIn(PacketSink packets) throws IOException {
    sink = packets;
    Objects.requireNonNull(decoder).keepIn(sink);
  }

  /** Waits for the next piece; null at the end. */
  public @Nullable Piece next() throws IOException {
    while (gapMicros == 0) {
      Piece piece = Objects.requireNonNull(clock).next();
      if (piece != null || !beginNext()) {
        return piece;
      }
    }
    Piece gap = new Piece.Jump(gapMicros, true);
    gapMicros = 0;
    return gap;
  }

  /** Whether audio that is lost within the present part shows in its timestamps. */
  boolean isTimed() {
    return Objects.requireNonNull(clock).isTimed();
  }

  /** The timestamp of the present part's first audio, once that has been returned. */
  OptionalLong firstMicros() {
    return Objects.requireNonNull(clock).firstMicros();
  }

  /** Breaks a wait in progress. Any thread may call it, more than once. */
  @Override
  public void close() {
    closed = true;
    closeDecoder();
  }

  private boolean beginNext() throws IOException {
    while (true) {
      closeDecoder();
      Part part = parts.next();
      try {
        if (part != null) {
          Decoder.Opened unused = begin(part);
          sink.beginPart();
          keepIn(sink);
        }
        return part != null;
      } catch (Decoder.Failure damaged) {
        complaints.accept(new Decoder.Complaint(String.valueOf(damaged.getMessage()), true));
      }
    }
  }

  private Decoder.Opened begin(Part part) throws IOException {
    gapMicros += part.gapMicros;
    Decoder started =
        ffmpeg.decode(
            new DecodeRequest(
                settings.name,
                part.input,
                settings.options,
                settings.choice,
                settings.isLive,
                first));
    decoder = started;
    if (closed) {
      started.close();
    }
    Decoder.Opened opened = started.open();
    int frameBytes = opened.format().frameBytes();
    clock =
        new SourceClock(
            () -> {
              Decoder.Output output = started.read();
              if (output instanceof Decoder.Block block) {
                sink.decoded(block.micros(), block.length() / frameBytes);
              }
              return output;
            },
            opened,
            complaints);
    return opened;
  }

  private void closeDecoder() {
    Decoder current = decoder;
    if (current != null) {
      current.close();
    }
  }
}
