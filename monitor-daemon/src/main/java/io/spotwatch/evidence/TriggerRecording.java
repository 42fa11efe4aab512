package io.spotwatch.evidence;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.source.Feed;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Objects;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;

/**
 * The audio of one trigger, copied from the ring to a spool file as it arrives. That is why the
 * ring needs to cover only the trigger's lag, however long the ad.
 */
public final class TriggerRecording {
  private static final int COPY_SAMPLES = Samples.RATE;

  /** A clip that is wanted; {@code then} gets it, or null if there can be none. */
  public record Order(long from, long to, Consumer<ClipEncoder.@Nullable Clip> then) {}

  private final String channel;
  private final Feed feed;
  private final long first;
  private final SampleRing.Pin pin;
  private final Queue<Order> orders = new ConcurrentLinkedQueue<>();

  /** The recorder holds one use, and each clip being encoded another. */
  private final AtomicInteger uses = new AtomicInteger(1);

  private volatile boolean ended;
  private volatile @Nullable IOException failure;
  private volatile @Nullable Path file;
  private @Nullable OutputStream out;
  private long copied;

  /** Begins at {@code from}, or as near to it as the ring reaches. Called by a worker. */
  TriggerRecording(String channel, Feed feed, long from) {
    this.channel = channel;
    this.feed = feed;
    pin = feed.ring().pin(from);
    first = Math.max(from, feed.ring().oldest());
    copied = first;
  }

  String channel() {
    return channel;
  }

  /** Whether leaving the audio in the ring makes the source wait, and loses nothing. */
  boolean canWait() {
    return feed.origin().kind() != Feed.Kind.LIVE && feed.flow() == Feed.Flow.FLOWING;
  }

  public void order(Order order) {
    orders.add(order);
  }

  /** Says that no more clips will be ordered. */
  public void end() {
    ended = true;
  }

  /**
   * Copies what has arrived and passes on the orders that can be filled. Returns false once it is
   * done. Called by the recorder's thread.
   */
  boolean step(ClipEncoder encoder, short[] buffer, Consumer<Order> ready) {
    boolean wasEnded = ended;
    Feed.Flow flow = feed.flow();
    if (flow == Feed.Flow.ABANDONED) {
      orders.clear();
    }
    long available = feed.ring().position();
    Order next = orders.peek();
    boolean due = next != null && (next.to <= available || flow != Feed.Flow.FLOWING);
    if (due || (available - copied >= COPY_SAMPLES && !(wasEnded && next == null))) {
      copy(encoder, buffer, available);
    }
    for (; next != null && (next.to <= copied || flow != Feed.Flow.FLOWING); next = orders.peek()) {
      orders.remove();
      uses.incrementAndGet();
      ready.accept(new Order(Math.max(first, next.from), Math.min(copied, next.to), next.then));
    }
    if ((wasEnded && orders.isEmpty()) || flow == Feed.Flow.ABANDONED) {
      pin.close();
      closeSpool();
      release();
      return false;
    }
    return true;
  }

  /** Encodes an order that {@link #step} passed on. Called by an encoder's thread. */
  ClipEncoder.Clip cut(Order order, ClipEncoder encoder) throws IOException {
    try {
      Path spooled = file;
      if (failure != null || spooled == null) {
        throw Objects.requireNonNullElseGet(failure, () -> new IOException("nothing was recorded"));
      }
      long samples = Math.max(0, order.to - order.from);
      return encoder.encode(
          sink -> {
            try (FileChannel raw = FileChannel.open(spooled)) {
              InputStream in = Channels.newInputStream(raw.position((order.from - first) * 2));
              BoundedInputStream.builder()
                  .setInputStream(in)
                  .setMaxCount(samples * 2)
                  .get()
                  .transferTo(sink);
            }
          },
          samples,
          feed.timeline().timeAt(order.from));
    } finally {
      release();
    }
  }

  /** Gives up on the audio. The orders are still answered, with no clip. */
  void fail(IOException cause) {
    failure = cause;
  }

  private void copy(ClipEncoder encoder, short[] buffer, long until) {
    try {
      if (out == null && failure == null) {
        file = encoder.newFile(".pcm");
        out = Files.newOutputStream(file);
      }
      while (out != null && failure == null && copied < until) {
        int count = (int) Math.min(buffer.length, until - copied);
        if (!feed.ring().read(copied, buffer, count)) {
          // A live source lapped us. Silence keeps the rest of the clip in its place.
          count = (int) Math.min(count, feed.ring().oldest() - copied);
          Arrays.fill(buffer, (short) 0);
        }
        out.write(Samples.toBytes(buffer, 0, count));
        copied += count;
      }
    } catch (IOException cause) {
      fail(cause);
    }
    copied = until;
    pin.moveTo(copied);
  }

  private void closeSpool() {
    try {
      if (out != null) {
        out.close();
      }
    } catch (IOException cause) {
      fail(cause);
    }
    // The stream keeps its last buffer, and the clip may wait long for an encoder.
    out = null;
  }

  private void release() {
    Path spooled = file;
    if (uses.decrementAndGet() == 0 && spooled != null) {
      // A file that cannot be deleted now goes when the spool is emptied at the next start.
      boolean unused = spooled.toFile().delete();
    }
  }
}
