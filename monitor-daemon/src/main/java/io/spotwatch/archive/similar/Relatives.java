package io.spotwatch.archive.similar;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.RecordFile;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ranks a library's templates by their resemblance to a clip. Immutable once made. */
public final class Relatives {
  private static final Logger LOG = LoggerFactory.getLogger(Relatives.class);
  private static final String MAGIC = "SWLK";
  private static final int VERSION = 1;

  /** Below this, comparing every histogram takes under a millisecond and misses nothing. */
  private static final int SMALLEST_HASHED = 10_000;

  /** What counts as resemblance. */
  public enum Method {
    /** The same harmony: a jingle or bed re-recorded, re-orchestrated or at another tempo. */
    CHROMA,
    /** The same kind of sound, such as the same voice; for material with no melody. */
    COMPRESSION
  }

  /** A template and its resemblance, from 0 to 1. */
  public record Relative(String templateId, double similarity) {}

  private final List<String> ids;
  private final List<Likeness> items;
  private final @Nullable OrderStatisticsTable table;

  Relatives(List<String> ids, List<Likeness> items) {
    this.ids = ids;
    this.items = items;
    table =
        items.size() < SMALLEST_HASHED
            ? null
            : new OrderStatisticsTable(items.stream().map(Likeness::histogram).toList());
  }

  /** Describes every template, through a cache beside that of the fingerprints. */
  public static Relatives of(Library library, Ffmpeg ffmpeg, Path cache) {
    Map<String, Likeness> described = new ConcurrentHashMap<>();
    library.entries().parallelStream()
        .forEach(
            entry -> {
              try {
                described.put(
                    entry.template().id(),
                    describe(
                        entry, ffmpeg, cache.resolve(entry.contentId() + "-likeness.v" + VERSION)));
              } catch (InputException changed) {
                LOG.warn("{}", changed.getMessage());
              }
            });
    List<String> ids = described.keySet().stream().sorted().toList();
    return new Relatives(ids, ids.stream().map(described::get).toList());
  }

  /** The nearest {@code top} of those at least {@code leastSimilarity} alike, best first. */
  public List<Relative> to(short[] clip, Method method, int top, double leastSimilarity) {
    return rank(Likeness.of(clip), method, top, leastSimilarity);
  }

  /** A template's nearest other templates. */
  public List<Relative> to(String templateId, Method method, int top) {
    int item = ids.indexOf(templateId);
    return item < 0
        ? List.of()
        : rank(items.get(item), method, top + 1, 0).stream()
            .filter(relative -> !relative.templateId.equals(templateId))
            .limit(top)
            .toList();
  }

  List<Relative> rank(Likeness query, Method method, int top, double leastSimilarity) {
    List<Integer> hashed =
        table == null || method != Method.CHROMA ? List.of() : table.candidates(query.histogram());
    Stream<Integer> compared =
        hashed.size() >= top
            ? hashed.stream()
            : IntStream.range(0, items.size()).boxed().parallel();
    return compared
        .map(
            item ->
                new Relative(
                    ids.get(item),
                    Math.max(0, Math.min(1, similarity(query, items.get(item), method)))))
        .filter(relative -> relative.similarity >= leastSimilarity)
        .sorted(Comparator.comparingDouble(relative -> -relative.similarity))
        .limit(top)
        .toList();
  }

  private static double similarity(Likeness query, Likeness item, Method method) {
    return method == Method.CHROMA
        ? ChromaHistogram.cosine(query.histogram(), item.histogram())
        : 1
            - CompressionDistance.between(
                item.coded(), item.compressedSize(), query.coded(), query.compressedSize());
  }

  private static Likeness describe(Library.Entry entry, Ffmpeg ffmpeg, Path cached) {
    try (FileChannel file = RecordFile.open(cached, MAGIC, VERSION)) {
      byte[] stored = RecordFile.read(file, RecordFile.HEADER_BYTES);
      if (stored != null && Folders.markUsed(cached)) {
        return Likeness.fromBytes(stored);
      }
    } catch (IOException absent) {
      // It is computed below.
    }
    Likeness likeness = Likeness.of(entry.audio(ffmpeg));
    try {
      Files.deleteIfExists(cached);
      try (FileChannel file = RecordFile.create(cached, MAGIC, VERSION)) {
        RecordFile.append(file, likeness.toBytes());
      }
    } catch (IOException unwritable) {
      LOG.debug("{} was not cached: {}", cached, InputException.explain(unwritable));
    }
    return likeness;
  }
}
