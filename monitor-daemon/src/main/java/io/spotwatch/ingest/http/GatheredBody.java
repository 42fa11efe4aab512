package io.spotwatch.ingest.http;

import io.spotwatch.audio.decode.IcyTitles;
import io.spotwatch.base.io.BlockStream;
import io.spotwatch.base.net.HttpSession;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.Collections;
import java.util.List;
import okhttp3.Response;
import okio.Buffer;
import okio.BufferedSource;
import org.jspecify.annotations.Nullable;

/**
 * An endless response, read about once a second. A radio stream comes in a dozen small packets a
 * second, and waking the decoder and the matcher for each would cost more than decoding it.
 */
public final class GatheredBody extends BlockStream {
  private static final Duration LONGEST_GATHERING = Duration.ofSeconds(1);

  /**
   * By then a stream's first burst has been timed, and one that comes in lumps has sent the next.
   */
  private static final Duration EAGER_FOR = Duration.ofSeconds(12);

  /** A stream that sends this in one gathering could overflow its socket, and is not held back. */
  private static final int MOST_BYTES = 48 * 1024;

  /** A read that takes this long has had to wait for the network. */
  private static final long WAIT_NANOS = 1_000_000;

  private final BufferedSource body;
  private final Duration patience;
  private final Duration gathering;
  private final Clock clock;
  private final Buffer gathered = new Buffer();
  private Deadline eagerUntil;
  private boolean hasEnded;
  private @Nullable IOException failure;

  private GatheredBody(BufferedSource body, Duration patience, Clock clock) {
    this.body = body;
    this.patience = patience;
    this.clock = clock;
    gathering = Collections.min(List.of(LONGEST_GATHERING, patience.dividedBy(4)));
    eagerUntil = clock.deadlineIn(EAGER_FOR);
  }

  /** The audio of a response. Closing it does nothing: the session is what breaks a read. */
  public static InputStream of(Response response, Duration patience, Clock clock) {
    InputStream body = new GatheredBody(response.body().source(), patience, clock);
    // Titles were not asked for, but some servers send them to everyone.
    String interval = String.valueOf(response.header("icy-metaint")).strip();
    return interval.matches("[1-9]\\d{0,8}")
        ? new IcyTitles(
            body, new IcyTitles.Layout(Integer.parseInt(interval), Integer.parseInt(interval)))
        : body;
  }

  @Override
  public int read(byte[] into, int at, int length) throws IOException {
    if (gathered.size() == 0 && !hasEnded) {
      gather();
    }
    if (gathered.size() == 0 && failure != null) {
      throw failure;
    }
    // The buffer gives one of its pages at a time.
    int count = 0;
    while (count < length && gathered.size() > 0) {
      count += gathered.read(into, at + count, length - count);
    }
    return count == 0 ? -1 : count;
  }

  private void gather() throws InterruptedIOException {
    boolean isEager = !eagerUntil.hasPassed();
    if (!isEager) {
      Waits.sleep(clock, gathering);
    }
    try {
      // A stream is timed by its arrival, so a batch must end with bytes that have only just come.
      boolean isFresh = false;
      while (!isFresh && !hasEnded && gathered.size() < MOST_BYTES) {
        long before = clock.steadyNanos();
        hasEnded = body.read(gathered, MOST_BYTES) < 0;
        long waitedNanos = clock.steadyNanos() - before;
        isFresh = isEager || waitedNanos >= WAIT_NANOS;
        // Each lump of a stream that comes in lumps would be kept waiting for the next.
        if (waitedNanos > gathering.toNanos() / 2 || gathered.size() >= MOST_BYTES) {
          eagerUntil = clock.deadlineIn(EAGER_FOR);
        }
      }
    } catch (IOException afterWhatIsGathered) {
      failure = HttpSession.explained(afterWhatIsGathered, "the server", patience);
      hasEnded = true;
    }
  }
}
