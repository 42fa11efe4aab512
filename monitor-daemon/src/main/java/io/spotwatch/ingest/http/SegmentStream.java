package io.spotwatch.ingest.http;

import io.spotwatch.audio.playlist.MediaPlaylist;
import io.spotwatch.audio.playlist.Resource;
import io.spotwatch.audio.playlist.Segment;
import io.spotwatch.audio.playlist.SegmentLoader;
import io.spotwatch.base.net.HttpSession;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import okhttp3.HttpUrl;
import okhttp3.Response;
import org.jspecify.annotations.Nullable;

/**
 * One connection to a stream of segments: it loads the playlist when that is due, and fetches what
 * the channel's cursor asks for. A request that fails is tried again, and only a stall ends it.
 */
public final class SegmentStream {
  private static final Duration USUAL_STALL = Duration.ofSeconds(30);

  /** A request that is silent for this long is made again, well within a playlist's window. */
  public static final Duration REQUEST_PATIENCE = Duration.ofSeconds(5);

  /** Also the longest sleep, so that it notices being closed. */
  private static final Duration RETRY_AFTER = Duration.ofSeconds(1);

  private static final long SHORTEST_RELOAD_MICROS = 250_000;

  /** With these, a server says that a token or a session has expired. */
  private static final Set<Integer> EXPIRED = Set.of(401, 403, 410);

  /** A segment that is to be heard. */
  record Fetched(Segment segment, SegmentCursor.Taken taken, SegmentLoader.Loaded bytes) {}

  private final HttpSession session;
  private final Locator locator;
  private final SegmentCursor cursor;
  private final Clock clock;
  private final Duration stallTimeout;
  private final SegmentLoader loader = new SegmentLoader(this::fetch);
  private Locator.Segmented found;
  private @Nullable MediaPlaylist unread;
  private boolean hasEnded;
  private boolean mustLocate;
  private int failedLoads;
  private Deadline loadAt;
  private Deadline retryAt;
  private @Nullable IOException trouble;

  /** It waits for nothing. A null {@code stallTimeout} is the usual one for such segments. */
  public SegmentStream(
      HttpSession session,
      Locator locator,
      Locator.Segmented found,
      SegmentCursor cursor,
      @Nullable Duration stallTimeout,
      Clock clock) {
    this.session = session;
    this.locator = locator;
    this.found = found;
    this.cursor = cursor;
    this.clock = clock;
    Duration threeSegments = Duration.ofNanos(3000 * found.playlist().targetMicros());
    this.stallTimeout =
        stallTimeout != null ? stallTimeout : Collections.max(List.of(USUAL_STALL, threeSegments));
    unread = found.playlist();
    loadAt = clock.deadlineIn(Duration.ZERO);
    retryAt = loadAt;
  }

  /** For how long it may give nothing. */
  public Duration stallTimeout() {
    return stallTimeout;
  }

  /** See {@link SegmentCursor#correctLengths}. */
  void correctLengths(double factor, long shiftMicros) {
    cursor.correctLengths(factor, shiftMicros);
  }

  /** Waits for the next segment that is to be heard. */
  Fetched next() throws IOException {
    Deadline stall = clock.deadlineIn(stallTimeout);
    Duration twoSegments =
        Duration.ofNanos(2000 * found.playlist().targetMicros()).plus(RETRY_AFTER);
    Deadline failover = clock.deadlineIn(twoSegments);
    trouble = null;
    while (!session.isClosed()) {
      // A backup must be tried while it still has what is being missed.
      if (failover.hasPassed() && cursor.hasPlace() && hasBackup() && !hasEnded) {
        locator.turnToNext();
        mustLocate = true;
        loadAt = clock.deadlineIn(Duration.ZERO);
        failover = clock.deadlineIn(twoSegments);
      }
      if (loadAt.hasPassed()) {
        load();
      }
      Segment due = cursor.next();
      Optional<Fetched> fetched = due != null && retryAt.hasPassed() ? take(due) : Optional.empty();
      if (fetched.isPresent()) {
        return fetched.get();
      } else if (due == null && hasEnded) {
        throw new NotLiveException(
            cursor.hasPlace() ? "its playlist has ended" : "its playlist is a finished recording");
      } else if (stall.hasPassed()) {
        throw trouble != null
            ? trouble
            : new NotLiveException(
                "its playlist has had nothing new for " + stallTimeout.toSeconds() + " s");
      }
      Duration untilTry = due == null ? RETRY_AFTER : retryAt.remaining();
      Waits.sleep(clock, Collections.min(List.of(untilTry, loadAt.remaining())));
    }
    throw new IOException("the stream was stopped");
  }

  private boolean hasBackup() {
    return found.format().equals("hls")
        && found.variants() != null
        && found.variants().wanted().size() > 1;
  }

  private void load() {
    Deadline began = clock.deadlineIn(Duration.ZERO);
    try {
      MediaPlaylist playlist =
          unread != null ? unread : mustLocate ? locate() : locator.reload(found, REQUEST_PATIENCE);
      if (unread != null || mustLocate) {
        cursor.listenAs(
            session.identityAt(found.url()),
            found.variants() == null ? 0 : found.variants().wanted().indexOf(found.variant()));
      }
      unread = null;
      mustLocate = false;
      failedLoads = 0;
      hasEnded = playlist.hasEnded();
      boolean hasGrown = cursor.update(playlist, this::digestOf);
      loadAt = began.plus(reloadAfter(playlist, hasGrown));
    } catch (IOException failure) {
      trouble = failure;
      // One failure may be chance. A second, or a refusal, may be the end of this edge or session.
      mustLocate =
          ++failedLoads > 1
              || (failure instanceof HttpSession.Refusal refusal && refusal.status() < 500);
      loadAt = clock.deadlineIn(RETRY_AFTER.multipliedBy(Math.min(failedLoads, 3)));
    }
  }

  /** The waits of section 6.3.4 of the HLS specification, but for a shorter one on joining. */
  private Duration reloadAfter(MediaPlaylist playlist, boolean hasGrown) {
    long micros = playlist.targetMicros() / 2;
    if (hasGrown) {
      micros = Math.min(playlist.targetMicros(), playlist.newest().lengthMicros());
    } else if (cursor.isWatching()) {
      // The moment at which it grows is what dates a playlist that has no dates.
      micros = Math.min(micros, RETRY_AFTER.toNanos() / 1000);
    }
    return Duration.ofNanos(1000 * Math.max(SHORTEST_RELOAD_MICROS, micros));
  }

  private MediaPlaylist locate() throws IOException {
    Locator.Found again = locator.find();
    if (again instanceof Locator.Continuous other) {
      other.response().close();
      throw new IOException("its address leads to another kind of stream now");
    }
    found = (Locator.Segmented) again;
    loader.forget();
    return found.playlist();
  }

  private Optional<Fetched> take(Segment due) {
    try {
      if (due.isSpliced() || cursor.isJoining()) {
        loader.forget();
      }
      SegmentLoader.Loaded bytes = loader.load(due);
      return cursor.take(due, bytes.digest()).map(taken -> new Fetched(due, taken, bytes));
    } catch (IOException failure) {
      trouble = failure;
      if (!session.isClosed() && cursor.failed(due)) {
        retryAt = clock.deadlineIn(RETRY_AFTER);
      }
      mustLocate |=
          failure instanceof HttpSession.Refusal refusal && EXPIRED.contains(refusal.status());
      return Optional.empty();
    }
  }

  private OptionalLong digestOf(Segment segment) {
    try {
      return OptionalLong.of(loader.load(segment).digest());
    } catch (IOException unknown) {
      return OptionalLong.empty();
    }
  }

  private byte[] fetch(Resource resource, int maxBytes) throws IOException {
    HttpUrl url = Locator.resolve(resource.base(), resource.reference());
    boolean isRange = resource.length() != Resource.WHOLE;
    Map<String, String> headers =
        isRange
            ? Map.of(
                "Range",
                "bytes=" + resource.offset() + "-" + (resource.offset() + resource.length() - 1))
            : Map.of();
    Duration longest = REQUEST_PATIENCE.plusNanos(1000 * found.playlist().targetMicros());
    try (Response response = session.get(url, headers, REQUEST_PATIENCE)) {
      long stated = isRange ? resource.length() : response.body().contentLength();
      if (stated > maxBytes) {
        throw tooLarge(maxBytes);
      }
      // One that trickles in would hold up those behind it until they were gone.
      response.body().source().timeout().deadline(longest.toNanos(), TimeUnit.NANOSECONDS);
      InputStream body = response.body().byteStream();
      // A server that knows no ranges sends the whole file.
      body.skipNBytes(isRange && response.code() != 206 ? resource.offset() : 0);
      byte[] bytes =
          stated >= 0
              ? response.body().source().readByteArray(stated)
              : body.readNBytes(maxBytes + 1);
      if (bytes.length > maxBytes) {
        throw tooLarge(maxBytes);
      }
      return bytes;
    } catch (EOFException cut) {
      throw new IOException("a segment was cut short", cut);
    } catch (InterruptedIOException slow) {
      throw new IOException("its segments come too slowly, or not at all", slow);
    }
  }

  private static IOException tooLarge(int maxBytes) {
    return new IOException("a segment or its key is over the limit of " + maxBytes + " bytes");
  }
}
