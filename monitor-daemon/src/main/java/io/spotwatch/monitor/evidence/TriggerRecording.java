package io.spotwatch.monitor.evidence;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ingest.Feed;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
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
 *
 * <p>A matcher's thread calls the public methods, and the recorder's thread {@link #step}.
 */
public final class TriggerRecording {
  private static final int COPY_SAMPLES = Samples.RATE;

  private final String channel;
  private final Feed feed;
  private final ClipEncoder encoder;
  private final long firstSample;
  private final SampleRing.Pin pin;

  /** One for each airing of this trigger whose padding has not arrived yet. */
  private final Queue<EvidenceTask> tasks = new ConcurrentLinkedQueue<>();

  /** The recorder holds one use of the file, and each clip that is yet to be encoded another. */
  private final AtomicInteger uses = new AtomicInteger(1);

  private volatile boolean ended;
  private volatile @Nullable String failure;
  private volatile @Nullable Path file;
  private @Nullable OutputStream out;
  private long copiedUntil;

  /** Audio before this position was overwritten in the ring, and the file has silence for it. */
  private volatile long overwrittenUntil = Long.MIN_VALUE;

  /** Begins at {@code fromSample}, or as near to it as the ring reaches. */
  TriggerRecording(String channel, Feed feed, long fromSample, ClipEncoder encoder) {
    this.channel = channel;
    this.feed = feed;
    this.encoder = encoder;
    pin = feed.ring().pin(fromSample);
    firstSample = Math.max(fromSample, feed.ring().oldest());
    copiedUntil = firstSample;
  }

  /** Asks for a clip of an airing and its padding. {@code onEnded} must not block. */
  public EvidenceTask requestClip(long startSample, long endSample, Runnable onEnded) {
    long padding = encoder.paddingSamples();
    EvidenceTask task = new EvidenceTask(startSample - padding, endSample + padding, onEnded);
    tasks.add(task);
    return task;
  }

  /** Says that no more clips will be asked for. */
  public void end() {
    ended = true;
  }

  String channel() {
    return channel;
  }

  /**
   * Copies what has arrived, and passes on the tasks whose audio is all there. Each of those must
   * be followed by a {@link #release}. Returns false once it is done.
   */
  boolean step(short[] buffer, Consumer<EvidenceTask> ready) {
    boolean wasEnded = ended;
    Feed.Flow flow = feed.flow();
    long available = feed.ring().position();
    EvidenceTask next = tasks.peek();
    boolean due = next != null && (next.toSample() <= available || flow != Feed.Flow.FLOWING);
    if (due || (available - copiedUntil >= COPY_SAMPLES && !(wasEnded && next == null))) {
      copy(buffer, available);
    }
    for (;
        due && next != null && (next.toSample() <= copiedUntil || flow != Feed.Flow.FLOWING);
        next = tasks.peek()) {
      tasks.remove();
      uses.incrementAndGet();
      ready.accept(next);
    }
    if (wasEnded && tasks.isEmpty()) {
      close();
      return false;
    }
    return true;
  }

  /** Cuts a task's clip. Called by an encoder's thread. */
  EvidenceTask.Outcome cut(EvidenceTask task, boolean compress) throws IOException {
    Path spooled = file;
    if (feed.flow() == Feed.Flow.ABANDONED) {
      return new EvidenceTask.Abandoned();
    }
    if (failure != null || spooled == null) {
      return new EvidenceTask.Shed(Objects.requireNonNullElse(failure, "nothing was recorded"));
    }
    // Silence in place of audio would be false proof, so the clip begins after it.
    long from = Math.max(Math.max(firstSample, overwrittenUntil), task.fromSample());
    long samples = Math.min(firstSample + Files.size(spooled) / 2, task.toSample()) - from;
    if (samples <= 0 || overwrittenUntil > task.fromSample() + encoder.paddingSamples()) {
      return new EvidenceTask.Shed("its audio was overwritten before it could be recorded");
    }
    ClipEncoder.Audio audio =
        sink -> {
          try (FileChannel raw = FileChannel.open(spooled)) {
            BoundedInputStream.builder()
                .setInputStream(Channels.newInputStream(raw.position((from - firstSample) * 2)))
                .setMaxCount(samples * 2)
                .get()
                .transferTo(sink);
          }
        };
    Instant start = feed.timeline().timeAt(from);
    return new EvidenceTask.Encoded(
        compress
            ? encoder.encode(audio, samples, start)
            : encoder.encodeWav(audio, samples, start));
  }

  /** Gives up on the audio. The tasks still end, with no clip. */
  void fail(String cause) {
    failure = cause;
  }

  void close() {
    pin.close();
    closeFile();
    release();
  }

  void release() {
    Path spooled = file;
    if (uses.decrementAndGet() == 0 && spooled != null) {
      // A file that cannot be deleted now goes when the spool is emptied at the next start.
      boolean unused = spooled.toFile().delete();
    }
  }

  private void copy(short[] buffer, long until) {
    try {
      if (out == null && failure == null) {
        file = encoder.newFile(".pcm");
        out = Files.newOutputStream(file);
      }
      while (out != null && failure == null && copiedUntil < until) {
        int count = (int) Math.min(buffer.length, until - copiedUntil);
        if (!feed.ring().read(copiedUntil, buffer, count)) {
          count = (int) Math.min(count, feed.ring().oldest() - copiedUntil);
          Arrays.fill(buffer, (short) 0);
          overwrittenUntil = copiedUntil + count;
        }
        out.write(Samples.toBytes(buffer, 0, count));
        copiedUntil += count;
      }
    } catch (IOException cause) {
      fail(InputException.describe(cause));
    }
    copiedUntil = until;
    pin.moveTo(copiedUntil);
  }

  private void closeFile() {
    try {
      if (out != null) {
        out.close();
      }
    } catch (IOException cause) {
      fail(InputException.describe(cause));
    }
    // The stream keeps its last buffer, and the clip may wait long for an encoder.
    out = null;
  }
}
