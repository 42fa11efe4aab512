package io.spotwatch.archive;

import io.spotwatch.base.concurrent.Wakeup;
import java.nio.file.Path;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The segments that are not sealed: those being written, and a queue of those that are complete. A
 * file or a topic waits while two of its own are queued, so it cannot outrun the sealer. Live audio
 * goes on; what does not fit the queue stays on disk and is found there later.
 */
public final class OpenSegments {
  private static final int CAPACITY = 4096;

  private final Set<Path> growing = ConcurrentHashMap.newKeySet();
  private final BlockingQueue<Path> complete = new ArrayBlockingQueue<>(CAPACITY);
  private final Wakeup wakeup = new Wakeup();

  /** True at first, because an earlier run may have left some. */
  private volatile boolean mayHaveUnqueued = true;

  Wakeup wakeup() {
    return wakeup;
  }

  /** Call it before the file is created. */
  void opened(Path file) {
    growing.add(file);
  }

  void closed(Path file) {
    queue(file);
    growing.remove(file);
    wakeup.signal();
  }

  boolean isGrowing(Path file) {
    return growing.contains(file);
  }

  boolean isQueued(Path file) {
    return complete.contains(file);
  }

  /**
   * The oldest complete segment, which stays queued until {@link #sealed}; null if there is none.
   */
  @Nullable Path nextToSeal(Archive archive) {
    if (complete.isEmpty() && mayHaveUnqueued) {
      mayHaveUnqueued = false;
      archive.days().stream()
          .flatMap(day -> Archive.children(day).stream())
          .filter(file -> Segment.at(file).filter(Segment::isOpen).isPresent() && !isGrowing(file))
          .forEach(this::queue);
    }
    return complete.peek();
  }

  void sealed() {
    complete.remove();
  }

  private void queue(Path file) {
    if (!complete.offer(file)) {
      mayHaveUnqueued = true;
    }
  }
}
