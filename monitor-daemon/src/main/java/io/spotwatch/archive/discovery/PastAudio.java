package io.spotwatch.archive.discovery;

import io.spotwatch.base.io.InputException;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.match.spotter.area.AreaAnalysis;
import io.spotwatch.match.spotter.area.RepeatIndex;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The audio within the horizon: its frames on disk, and in memory its index and the links between
 * its repeats. Used by one thread.
 */
final class PastAudio {
  private static final Logger LOG = LoggerFactory.getLogger(PastAudio.class);
  private static final int CACHED_CHUNKS = 128;
  private static final int OPEN_FRAMES = Span.frames(5.0);

  /** A chunk is analysed with so much of the one before, so that no repeat is cut to a scrap. */
  static final int LEAD_FRAMES = Span.frames(20.0);

  /**
   * The index knows a chunk by its number's last bits, which must tell those that are held apart.
   */
  static final int MAX_CHUNKS = (int) ((1L << RepeatIndex.PLACE_BITS) / RepeatIndex.MAX_STEPS);

  /** Receives the positions that a frame of new audio resembles. */
  @FunctionalInterface
  interface Hits {
    void accept(long position, int frame, int pitch);
  }

  private final Path folder;
  private final NavigableMap<Long, Chunk> byPosition = new TreeMap<>();
  private final @Nullable Chunk[] bySlot = new Chunk[MAX_CHUNKS];
  private final RepeatIndex index = new RepeatIndex();
  private final Links links = new Links();
  private final Map<Long, Frames> cache = new LinkedHashMap<>(CACHED_CHUNKS, 0.75f, true);

  /** The frames of the chunk being added, which the cache must not lose before they have a file. */
  private @Nullable Frames unwritten;

  private long nextNumber;
  private long bytes;
  private long frames;

  /** Takes up what the folder holds. A damaged chunk is removed, and so is analysed again. */
  PastAudio(Path folder) throws IOException {
    this.folder = Files.createDirectories(folder);
    for (ChunkFile file : ChunkFile.in(folder)) {
      try {
        ChunkFile.Contents contents = file.contents();
        hold(contents.chunk(), file.keys());
        contents.links().stream()
            .filter(link -> link.sides().allMatch(this::holds))
            .forEach(this::hold);
        bytes += file.bytes();
      } catch (IOException damaged) {
        LOG.warn("Discovery will search this audio again: {}", InputException.describe(damaged));
        Files.delete(file.path());
      }
    }
  }

  /**
   * Analyses a chunk, finds what it repeats, and keeps both.
   *
   * @param samples whole steps that end with the chunk's, and may begin in the chunk before
   */
  void add(String channel, Span span, List<Chunk.Mark> marks, short[] samples) throws IOException {
    Chunk chunk = new Chunk(nextNumber, channel, span, marks);
    AreaAnalysis audio = new AreaAnalysis(samples);
    long first = span.to() - audio.frames();
    Frames own = Frames.of(span, audio);
    long[] keys = RepeatIndex.keysOf(audio, (int) (span.from() - first) / Steps.FRAMES_PER_STEP);
    hold(chunk, keys);
    unwritten = own;
    try {
      List<Link> found =
          new LinkFinder(this, audio, first).find(links.reaching(first, span.from()));
      file(chunk).write(new ChunkFile.Contents(chunk, found), keys, own);
      bytes += file(chunk).bytes();
      cache.put(chunk.number(), own);
      found.forEach(this::hold);
    } catch (IOException | RuntimeException failure) {
      forget(List.of(chunk));
      throw failure;
    } finally {
      unwritten = null;
    }
  }

  /** It reads the whole index, so give it many at once. */
  void forget(Collection<Chunk> chunks) throws IOException {
    for (Chunk chunk : chunks) {
      byPosition.remove(chunk.span().from());
      bySlot[slot(chunk)] = null;
      cache.remove(chunk.number());
      frames -= chunk.span().length();
      bytes -= file(chunk).bytes();
    }
    index.removeIf(place -> bySlot[(int) (place / RepeatIndex.MAX_STEPS)] == null);
    links.retain(this::holds);
    for (Chunk chunk : chunks) {
      Files.deleteIfExists(file(chunk).path());
    }
  }

  void lookUp(AreaAnalysis audio, Hits hits) {
    index.lookUp(
        audio,
        (place, frame, pitch) -> {
          Chunk chunk = Objects.requireNonNull(bySlot[(int) (place / RepeatIndex.MAX_STEPS)]);
          hits.accept(
              chunk.span().from() + place % RepeatIndex.MAX_STEPS * Steps.FRAMES_PER_STEP,
              frame,
              pitch);
        });
  }

  /** The frames of as much of a span as lies between the first and the last that are held. */
  Frames frames(Span wanted) {
    List<Chunk> chunks = overlapping(wanted);
    if (chunks.isEmpty()) {
      return Frames.withRoomFor(new Span(wanted.from(), wanted.from()));
    }
    Frames joined =
        Frames.withRoomFor(
            new Span(
                Math.max(wanted.from(), chunks.get(0).span().from()),
                Math.min(wanted.to(), chunks.get(chunks.size() - 1).span().to())));
    chunks.forEach(chunk -> joined.copyFrom(framesOf(chunk)));
    return joined;
  }

  /** The chunk that holds a span's start, or else the nearest that holds any of it. */
  Optional<Chunk> chunkOf(Span span) {
    return overlapping(span).stream().findFirst();
  }

  Chunk.Mark markAt(Span span) {
    return chunkOf(span).orElseThrow().markAt(span.from());
  }

  /** The end of what is held of a position's run. */
  long endOfRun(long position) {
    return Objects.requireNonNull(byPosition.lowerEntry(Span.firstOf(Span.runOf(position) + 1)))
        .getValue()
        .span()
        .to();
  }

  /** Whether it ends so near the end of its run that it may go on in the next chunk. */
  boolean isAtEndOfRun(Span span) {
    return span.to() > endOfRun(span.from()) - OPEN_FRAMES;
  }

  long lastNumber() {
    return nextNumber - 1;
  }

  /** The first position of a run that has not been used. */
  long newRun() {
    return Span.firstOf(nextNumber + 1);
  }

  boolean holds(Span span) {
    return !overlapping(span).isEmpty();
  }

  /** In order of position. */
  Collection<Chunk> chunks() {
    return byPosition.values();
  }

  List<Link> links() {
    return links.all();
  }

  double seconds() {
    return frames / Spectrum.FRAMES_PER_SECOND;
  }

  long diskBytes() {
    return bytes;
  }

  long postings() {
    return index.size();
  }

  private List<Chunk> overlapping(Span span) {
    long first = Objects.requireNonNullElse(byPosition.floorKey(span.from()), span.from());
    return span.length() <= 0
        ? List.of()
        : byPosition.subMap(first, span.to()).values().stream()
            .filter(chunk -> chunk.span().overlap(span) > 0)
            .toList();
  }

  private void hold(Link link) {
    links.add(link, link.earlier().run() != link.later().run() && isAtEndOfRun(link.earlier()));
  }

  private void hold(Chunk chunk, long[] keys) {
    nextNumber = chunk.number() + 1;
    byPosition.put(chunk.span().from(), chunk);
    bySlot[slot(chunk)] = chunk;
    frames += chunk.span().length();
    index.add((long) slot(chunk) * RepeatIndex.MAX_STEPS, keys);
  }

  /** Frames that cannot be read match nothing. */
  private Frames framesOf(Chunk chunk) {
    Frames held =
        unwritten != null && chunk.number() == lastNumber() ? unwritten : cache.get(chunk.number());
    if (held == null) {
      try {
        held = file(chunk).frames(chunk.span());
      } catch (IOException damaged) {
        LOG.warn(
            "Discovery cannot compare new audio with this: {}", InputException.describe(damaged));
        held = Frames.withRoomFor(chunk.span());
      }
      cache.put(chunk.number(), held);
    }
    while (cache.size() > CACHED_CHUNKS) {
      cache.remove(cache.keySet().iterator().next());
    }
    return held;
  }

  private ChunkFile file(Chunk chunk) {
    return ChunkFile.of(folder, chunk.number());
  }

  private static int slot(Chunk chunk) {
    return (int) (chunk.number() % MAX_CHUNKS);
  }
}
