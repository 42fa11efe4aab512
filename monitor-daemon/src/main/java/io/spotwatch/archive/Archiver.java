package io.spotwatch.archive;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.audio.Samples;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.io.Folders;
import io.spotwatch.io.InputException;
import io.spotwatch.source.Feed;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Writes every feed to the archive on one thread, and compresses what is complete on another. */
public final class Archiver {
  private static final Logger LOG = LoggerFactory.getLogger(Archiver.class);

  private final Archive archive;
  private final ClipEncoder encoder;
  private final BooleanSupplier hasRoom;
  private final Counter failures;
  private final Queue<SegmentWriter> writers = new ConcurrentLinkedQueue<>();
  private final ExecutorService sealer =
      Executors.newSingleThreadExecutor(task -> Threads.daemon("sealer", task));
  private final Thread thread = Threads.daemon("archiver", this::run);
  private volatile boolean stopping;
  private volatile long complainedNanos = System.nanoTime() - TimeUnit.HOURS.toNanos(1);

  /** Starts, and first seals whatever an earlier run left open. */
  public Archiver(
      Archive archive, ClipEncoder encoder, BooleanSupplier hasRoom, MeterRegistry meters) {
    this.archive = archive;
    this.encoder = encoder;
    this.hasRoom = hasRoom;
    failures =
        Counter.builder("spotwatch.archive.failures")
            .description("Times that audio could not be archived")
            .register(meters);
    archive.days().stream()
        .flatMap(day -> Archive.children(day).stream())
        .filter(file -> Folders.extension(file).equals("open"))
        .forEach(this::sealLater);
    thread.start();
  }

  /** Archives a feed from its beginning. Call it before the feed gets any audio. */
  public void follow(String channel, Feed feed) {
    writers.add(new SegmentWriter(channel, feed, archive, this::sealLater));
  }

  /**
   * Copies what is left. Open segments can be read as they are, and are sealed at the next start.
   */
  public void stop() throws InterruptedException {
    stopping = true;
    sealer.shutdown();
    LockSupport.unpark(thread);
    thread.join(500);
  }

  private void run() {
    short[] buffer = new short[Samples.RATE];
    for (boolean last = false; !last; ) {
      last = stopping;
      boolean room = hasRoom.getAsBoolean();
      boolean behind = writers.stream().anyMatch(SegmentWriter::isBehind);
      if (!room) {
        complain("the disk is nearly full");
      }
      writers.removeIf(writer -> !step(writer, buffer, room));
      LockSupport.parkNanos(TimeUnit.MILLISECONDS.toNanos(last || behind ? 1 : 100));
    }
  }

  private boolean step(SegmentWriter writer, short[] buffer, boolean room) {
    try {
      boolean goesOn = writer.step(buffer, room);
      if (!goesOn) {
        writer.close();
      }
      return goesOn;
    } catch (IOException failure) {
      complain(InputException.explain(failure));
      return true;
    }
  }

  private void sealLater(Path file) {
    try {
      sealer.execute(
          () -> {
            try {
              if (!stopping) {
                Segment.at(file).orElseThrow().seal(encoder);
              }
            } catch (NoSuchFileException expired) {
              // Retention came first.
            } catch (IOException | RuntimeException failure) {
              complain(file + " stays uncompressed: " + failure.getMessage());
            }
          });
    } catch (java.util.concurrent.RejectedExecutionException stopped) {
      // The next start seals it.
    }
  }

  private void complain(String cause) {
    failures.increment();
    if (System.nanoTime() - complainedNanos > TimeUnit.MINUTES.toNanos(1)) {
      complainedNanos = System.nanoTime();
      LOG.error(
          "Audio is not being archived: {}. Free some space, or lower archive.maxSize.", cause);
    }
  }
}
