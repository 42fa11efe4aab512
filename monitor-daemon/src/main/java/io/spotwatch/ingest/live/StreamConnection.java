package io.spotwatch.ingest.live;

import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.decode.Decoding;
import io.spotwatch.audio.decode.OggChain;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.multiplex.ByteQueue;
import io.spotwatch.base.net.HttpSession;
import io.spotwatch.base.net.RtmpsTunnel;
import io.spotwatch.ingest.http.GatheredBody;
import io.spotwatch.ingest.http.Locator;
import io.spotwatch.ingest.http.NotLiveException;
import io.spotwatch.ingest.http.SegmentStream;
import io.spotwatch.ingest.http.Stretch;
import io.spotwatch.ingest.http.Stretches;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a network stream, from its address to its feed. HTTP is spoken here, and ffmpeg
 * gets only the bytes; other protocols are left to ffmpeg, but never its reconnection, which
 * splices the audio with no sign of the loss.
 */
final class StreamConnection implements LiveSource.Connection {
  /** No files and no HTTP, so what a stream sends cannot make ffmpeg open either. */
  private static final String PROTOCOLS = "rtp,rtsp,rtmp,srt,tcp,udp";

  /** A session ends a stall itself, and gives up the audio that it holds, if it is given time. */
  private static final Duration GRACE = Duration.ofSeconds(2);

  /** What a stream holds, and which of its tracks is heard. */
  record Offer(String format, List<AudioTrack> tracks, AudioTrack chosen) {}

  private final Station station;
  private final StreamSettings settings;
  private final int attempt;
  private final Consumer<Offer> offers;
  private volatile @Nullable HttpSession session;
  private volatile @Nullable RtmpsTunnel tunnel;
  private volatile @Nullable Decoding decoding;
  private volatile @Nullable ByteQueue share;
  private volatile boolean closed;
  private volatile Duration stallTimeout;
  private volatile Duration grace = Duration.ZERO;
  private @Nullable Response response;
  private Locator.@Nullable Segmented segmented;
  private Decoder.@Nullable Opened opened;
  private LiveWriter writer;
  private @Nullable PcmConverter converter;

  /**
   * It waits for nothing. {@code attempt} counts the connections before it that came to nothing.
   */
  StreamConnection(Station station, int attempt, Consumer<Offer> offers) {
    this.station = station;
    this.attempt = attempt;
    this.offers = offers;
    settings = station.settings();
    stallTimeout = Objects.requireNonNullElse(settings.stallTimeout(), Station.JITTER);
    writer = station.arrivals();
  }

  @Override
  public void read() throws IOException {
    Decoding current = decoding;
    try {
      if (current == null) {
        connect();
      } else if (opened == null) {
        open(current);
      } else {
        write(current.next());
      }
    } catch (IOException failure) {
      RtmpsTunnel secure = tunnel;
      if (secure != null) {
        secure.requireNoFailure();
      }
      throw failure;
    }
  }

  @Override
  public Duration patience() {
    return stallTimeout.plus(grace);
  }

  @Override
  public String explainStall() {
    return Optional.ofNullable(share == null ? null : station.shared())
        .flatMap(shared -> shared.explainSilence(settings.track()))
        .orElseGet(this::explainOwnStall);
  }

  /** ffmpeg's options for reaching an address. */
  static Map<String, String> receiving(StreamSettings settings) {
    // The usual buffer holds a twentieth of a second of a multiplex. The system may allow less than
    // this.
    return Set.of("udp", "rtp").contains(settings.scheme())
        ? Map.of("protocol_whitelist", PROTOCOLS, "buffer_size", "" + (4 << 20))
        : Map.of("protocol_whitelist", PROTOCOLS);
  }

  private String explainOwnStall() {
    return opened != null && opened.track().channels() == 0
        ? "its sound cannot be decoded, and may be scrambled; choose a free programme"
        : "nothing arrived for " + stallTimeout.toSeconds() + " s";
  }

  @Override
  public void close() {
    closed = true;
    Optional.ofNullable(share).ifPresent(ByteQueue::close);
    Optional.ofNullable(session).ifPresent(HttpSession::close);
    Optional.ofNullable(tunnel).ifPresent(RtmpsTunnel::close);
    Optional.ofNullable(decoding).ifPresent(Decoding::close);
  }

  @Override
  public void finish() {
    flush();
    writer.finish();
    Optional.ofNullable(response).ifPresent(Response::close);
  }

  private void connect() throws IOException {
    Map<String, String> options = new HashMap<>();
    // Joined in mid-frame, an MP3 stream would otherwise be probed for a megabyte: two minutes.
    options.put("formatprobesize", "8192");
    options.put("analyzeduration", "2000000");
    // A stream is never sought in, yet its table of places to seek to would grow to a megabyte.
    options.put("indexmem", "4096");
    boolean isHttp = settings.scheme().startsWith("http");
    ByteQueue shared = station.shared() == null ? null : station.shared().join(settings.track());
    share = shared;
    options.putAll(
        isHttp || shared != null ? Map.of("protocol_whitelist", "pipe") : receiving(settings));
    Decoding.Parts parts =
        shared != null
            ? partsOf(shared)
            : isHttp ? overHttp() : Decoding.Parts.only(address(options));
    TrackChoice choice = segmented == null ? settings.track() : segmented.within();
    decoding =
        new Decoding(
            station.ffmpeg(),
            new Decoding.Settings(settings.url() + " " + choice, options, choice, true),
            parts,
            complaint -> {});
    if (closed) {
      close();
    }
  }

  /** It waits for the first bytes. */
  private Decoding.Parts partsOf(ByteQueue shared) throws IOException {
    grace = GRACE;
    if (closed) {
      close();
    }
    InputStream in = new BufferedInputStream(shared, 16);
    in.mark(5);
    boolean isOgg = OggChain.beginsAt(in.readNBytes(5));
    in.reset();
    DecodeRequest.Bytes bytes = () -> in;
    return isOgg ? new OggChain(bytes) : Decoding.Parts.only(bytes);
  }

  private DecodeRequest.Address address(Map<String, String> options) throws IOException {
    if (settings.scheme().equals("rtsp")) {
      // Only with this does ffmpeg try TCP when nothing comes over UDP.
      options.put("timeout", "" + stallTimeout.toNanos() / 1000 / 3);
      options.put("user_agent", settings.userAgent());
    } else if (settings.scheme().equals("rtmps")) {
      RtmpsTunnel secure = new RtmpsTunnel(settings.url(), station.http(), stallTimeout);
      tunnel = secure;
      options.putAll(secure.options());
      return new DecodeRequest.Address(secure.localUrl());
    }
    return new DecodeRequest.Address(settings.url());
  }

  private Decoding.Parts overHttp() throws IOException {
    HttpSession begun = new HttpSession(station.http(), settings.userAgent(), attempt);
    session = begun;
    if (closed) {
      close();
    }
    Locator locator =
        new Locator(
            begun, settings.url(), settings.track(), stallTimeout, attempt, station.clock());
    Locator.Found found = locator.find();
    if (found instanceof Locator.Continuous continuous) {
      response = continuous.response();
      grace = GRACE;
      boolean isOgg = OggChain.beginsAt(response.peekBody(5).bytes());
      InputStream body = GatheredBody.of(response, stallTimeout, station.clock());
      DecodeRequest.Bytes bytes = () -> body;
      return isOgg ? new OggChain(bytes) : Decoding.Parts.only(bytes);
    }
    segmented = (Locator.Segmented) found;
    SegmentStream stream =
        new SegmentStream(
            begun, locator, segmented, station.cursor(), settings.stallTimeout(), station.clock());
    stallTimeout = stream.stallTimeout();
    grace = GRACE.plus(SegmentStream.REQUEST_PATIENCE);
    writer = station.segments();
    return new Stretches(
        stream,
        new Stretches.Listener() {
          @Override
          public void begin(Stretch stretch) {
            flush();
            station.feed().input().dated(stretch.isDated());
            station.segments().begin(stretch);
          }

          @Override
          public long decodedMicros() {
            return station.segments().decodedMicros();
          }
        });
  }

  private void open(Decoding current) throws IOException {
    opened = current.open();
    settings.input().requireIn(opened.format());
    current.keepIn(station.feed().feed().reel().begin(settings.input()));
    if (segmented == null) {
      station.arrivals().connected();
      station.feed().input().dated(false);
    }
    // The tracks to show are the ones among which the choice was made.
    boolean isOfVariants = segmented != null && segmented.within().equals(TrackChoice.MAIN);
    String format = segmented == null ? opened.contents().container() : segmented.format();
    offers.accept(
        segmented != null
                && isOfVariants
                && segmented.variants() != null
                && segmented.variant() != null
            ? new Offer(format, segmented.variants().tracks(), segmented.variant().track())
            : new Offer(format, opened.contents().tracks(), opened.track()));
  }

  private void write(@Nullable Piece piece) throws IOException {
    if (piece instanceof Piece.Pcm pcm) {
      if (converter == null) {
        converter =
            new PcmConverter(
                Objects.requireNonNull(opened).format(),
                settings.input(),
                station.feed().feed().reel().passingTo(writer));
      }
      PcmConverter current = converter;
      station.feed().feed().inOneBatch(() -> current.write(pcm.bytes(), 0, pcm.length()));
    } else if (piece instanceof Piece.Jump jump) {
      flush();
      writer.jumped(jump.micros());
    }
    if (segmented == null && station.arrivals().isRecording(piece == null)) {
      throw new NotLiveException(
          "it sends a recording, faster than time passes or the same each time");
    } else if (piece == null) {
      throw new IOException("the stream ended");
    }
  }

  private void flush() {
    PcmConverter current = converter;
    converter = null;
    if (current != null) {
      current.finish();
    }
  }
}
