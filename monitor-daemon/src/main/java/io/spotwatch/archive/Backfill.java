package io.spotwatch.archive;

import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.CoverageLog;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.engine.AreaSearch;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks through the archive for templates that were added after they aired, an hour of one channel
 * at a time. What has been searched is stored as it goes, so a restart carries on where it left
 * off.
 */
public final class Backfill implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(Backfill.class);
  private static final Duration PIECE = Duration.ofHours(1);
  private static final Duration BETWEEN_PASSES = Duration.ofSeconds(3);

  /** By then even the longest airing begun under the old library has been recorded as heard. */
  private static final Duration LAST_PASS_AFTER = Duration.ofMinutes(20);

  private record Piece(String channel, Periods.Period period) {}

  /** One pass over all that is due for the templates that were loaded together. */
  private record Pass(
      Instant loadedAt, Catalog added, Catalog all, Iterator<Piece> pieces, boolean isLast) {}

  private final Archive archive;
  private final ArchiveSettings settings;
  private final Supplier<Library> library;
  private final CoverageLog coverage;
  private final BackfillSearch search;
  private final BooleanSupplier liveWorkLags;
  private final Clock clock;
  private @Nullable Pass pass;
  private Instant lastPassFor = Instant.MIN;

  /** Damaged audio by channel, which is not tried again until no backfill is left to do. */
  private final Map<String, Periods> unreadable = new HashMap<>();

  public Backfill(
      Archive archive,
      ArchiveSettings settings,
      Supplier<Library> library,
      CoverageLog coverage,
      BackfillSearch search,
      BooleanSupplier liveWorkLags,
      Clock clock) {
    this.archive = archive;
    this.settings = settings;
    this.library = library;
    this.coverage = coverage;
    this.search = search;
    this.liveWorkLags = liveWorkLags;
    this.clock = clock;
  }

  /**
   * Linux ignores thread priorities, so it rests as long as it worked, and while a channel lags.
   */
  @Override
  public Duration step() throws IOException {
    if (liveWorkLags.getAsBoolean()) {
      return Duration.ofSeconds(1);
    }
    long beganNanos = clock.steadyNanos();
    Pass current = pass == null ? nextPass() : pass;
    if (current == null) {
      return BETWEEN_PASSES;
    }
    // A pass that throws is begun again, from what the store says is due.
    pass = null;
    if (current.pieces.hasNext()) {
      search(current, current.pieces.next());
      pass = current;
    } else if (current.isLast) {
      coverage.finishBackfill(current.loadedAt);
    }
    return Duration.ofNanos(clock.steadyNanos() - beganNanos);
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT
        .withPatience(Duration.ofMinutes(30))
        .withLongestBackOff(Duration.ofMinutes(1));
  }

  @Override
  public void close() {
    pass = null;
  }

  /** Null after the newest templates' pass, when the round begins again. */
  private @Nullable Pass nextPass() throws IOException {
    NavigableMap<Instant, List<String>> awaiting = coverage.awaitingBackfill();
    Map.Entry<Instant, List<String>> batch = awaiting.higherEntry(lastPassFor);
    Library current = library.get();
    if (batch == null || batch.getKey().isAfter(coverage.inHistory(current.loadedAt()))) {
      lastPassFor = Instant.MIN;
      unreadable.keySet().removeIf(channel -> awaiting.isEmpty());
      return null;
    }
    Instant loadedAt = batch.getKey();
    lastPassFor = loadedAt;
    boolean isOld = loadedAt.plus(LAST_PASS_AFTER).isBefore(clock.now());
    Set<String> ids = Set.copyOf(batch.getValue());
    List<Library.Entry> entries =
        current.entries().stream().filter(entry -> ids.contains(entry.template().id())).toList();
    List<Piece> pieces = new ArrayList<>();
    for (String channel : entries.isEmpty() ? List.<String>of() : archive.channels()) {
      due(channel, loadedAt)
          .pieces(PIECE)
          .forEach(period -> pieces.add(new Piece(channel, period)));
    }
    Catalog added =
        AreaSearch.catalogOf(
            pieces.isEmpty() ? List.of() : entries.stream().map(Library.Entry::template).toList(),
            current.catalog().settings());
    return new Pass(
        loadedAt, added, current.catalog(), pieces.iterator(), isOld || entries.isEmpty());
  }

  private void search(Pass current, Piece piece) throws IOException {
    List<Periods.Period> damaged = new ArrayList<>();
    Archive reading =
        archive.reportingDamageTo(
            damage -> {
              LOG.error(
                  "Part of the archive cannot be searched, and counts as not searched: {}",
                  damage.message());
              damaged.add(damage.period());
            });
    if (search.run(reading, piece.channel, piece.period, current.added, current.all)) {
      Periods passedOver = Periods.of(damaged.stream());
      unreadable.merge(piece.channel, passedOver, (a, b) -> Periods.union(Stream.of(a, b)));
      coverage.addBackfilled(
          current.loadedAt,
          piece.channel,
          Periods.between(piece.period.from(), piece.period.to()).minus(passedOver));
    }
  }

  /** What was heard with an earlier library, is in the archive, and has not been searched yet. */
  private Periods due(String channel, Instant loadedAt) {
    Instant newest = coverage.heardUntil(channel).orElse(Instant.EPOCH);
    Instant from = Collections.min(List.of(newest, loadedAt)).minus(settings.backfill());
    Periods missed =
        Periods.of(
                coverage.heard(channel, from, newest).stream()
                    .filter(span -> span.libraryAt() != null && span.libraryAt().isBefore(loadedAt))
                    .map(span -> new Periods.Period(span.from(), span.to())))
            .within(Periods.between(from, null))
            .minus(coverage.backfilled(loadedAt, channel))
            .minus(unreadable.getOrDefault(channel, Periods.NONE));
    return missed.isEmpty()
        ? missed
        : missed
            .within(archive.held(channel, missed.extent().from(), missed.extent().to()))
            .lasting(Duration.ofMillis(500));
  }
}
