package io.spotwatch.archive.discovery;

import java.io.IOException;
import java.time.Instant;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Decides how far back the daemon's past audio reaches, and forgets what lies beyond. */
final class Horizon {
  private static final Logger LOG = LoggerFactory.getLogger(Horizon.class);

  /** A posting with its share of the buckets' spare room, and of the links. */
  private static final int BYTES_PER_POSTING = 14;

  private static final double SHARE_OF_HEAP = 0.4;

  /** Forgetting reads the whole index, so it makes this much more room than is needed. */
  private static final double SLACK = 0.05;

  private final DiscoverySettings settings;
  private final PastAudio past;
  private Instant forgottenUntil;
  private Instant start = Instant.EPOCH;
  private boolean hasWarned;

  Horizon(DiscoverySettings settings, PastAudio past, Instant forgottenUntil) {
    this.settings = settings;
    this.past = past;
    this.forgottenUntil = forgottenUntil;
  }

  Instant start() {
    return Collections.max(List.of(start, forgottenUntil));
  }

  Instant forgottenUntil() {
    return forgottenUntil;
  }

  /**
   * It is counted back from the newest audio, so that recordings of the past can be searched too.
   */
  void moveTo(Instant newest) throws IOException {
    start = newest.minus(settings.horizon());
    List<Chunk> old =
        past.chunks().stream().filter(chunk -> !chunk.period().to().isAfter(start)).toList();
    if (!old.isEmpty()) {
      past.forget(old);
    }
  }

  /** Gives up the oldest audio if there is too much, and says so. */
  void keepWithinLimits() throws IOException {
    double ofDisk = past.diskBytes() / (double) settings.maxBytes();
    double ofMemory =
        Math.max(
            past.postings()
                * BYTES_PER_POSTING
                / (SHARE_OF_HEAP * Runtime.getRuntime().maxMemory()),
            2.0 * past.chunks().size() / PastAudio.MAX_CHUNKS);
    double fill = Math.max(ofDisk, ofMemory);
    if (fill <= 1) {
      return;
    }
    List<Chunk> oldest =
        past.chunks().stream()
            .sorted(Comparator.comparing(chunk -> chunk.period().to()))
            .limit((long) Math.ceil(past.chunks().size() * (1 - (1 - SLACK) / fill)))
            .toList();
    forgottenUntil =
        Collections.max(List.of(forgottenUntil, oldest.get(oldest.size() - 1).period().to()));
    past.forget(oldest);
    if (!hasWarned) {
      hasWarned = true;
      LOG.warn(
          "Discovery has room for only {} hours of audio, of all channels together, and forgets what is older; {}",
          Math.round(past.seconds() / 3600),
          ofDisk > ofMemory
              ? "raise discovery.maxSize"
              : "give Java more memory with JAVA_OPTS=-Xmx, or shorten discovery.horizon");
    }
  }
}
