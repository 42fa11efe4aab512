package io.spotwatch.archive.discovery;

import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.archive.Archive;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ledger.CandidateLog;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import io.spotwatch.match.library.Library;
import java.io.EOFException;
import java.io.IOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Discovery in the daemon. Now and then it takes in what the archive has gained, a chunk at a step,
 * and then holds a round. Like backfill, it rests as long as it worked, and while a channel lags.
 */
public final class DiscoveryWorker implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(DiscoveryWorker.class);

  /** While it catches up, a round is held after this many chunks. */
  private static final int CHUNKS_PER_ROUND = 600;

  /** How often it looks whether the library has changed. */
  private static final Duration IDLE = Duration.ofSeconds(2);

  private final Path folder;
  private final DiscoverySettings settings;
  private final Archive archive;
  private final CandidateBook book;
  private final Supplier<Library> library;
  private final BooleanSupplier mustWait;
  private final Clock clock;
  private final Throttle listings;
  private final Deque<ArchiveReader.Piece> due = new ArrayDeque<>();
  private @Nullable Session session;
  private volatile double dueSeconds;
  private volatile double heldSeconds;
  private volatile long diskBytes;
  private volatile int unheld;

  /** {@code mustWait} while live work lags, or the disk is nearly full. */
  public DiscoveryWorker(
      Path folder,
      DiscoverySettings settings,
      Archive archive,
      CandidateBook book,
      Supplier<Library> library,
      BooleanSupplier mustWait,
      MeterRegistry meters,
      Clock clock) {
    this.folder = folder;
    this.settings = settings;
    this.archive =
        archive.reportingDamageTo(damage -> LOG.error("Discovery: {}", damage.asUnsearched()));
    this.book = book;
    this.library = library;
    this.mustWait = mustWait;
    this.clock = clock;
    listings = new Throttle(clock, settings.every());
    gauge(meters, "candidates", "Candidates that wait for a person", book::waiting);
    gauge(meters, "unoffered", "Ads that the last round found and could not offer", () -> unheld);
    gauge(
        meters,
        "backlog.seconds",
        "Archived audio that is due to be searched for repeats",
        () -> dueSeconds);
    gauge(
        meters,
        "audio.seconds",
        "Audio within the horizon, of all channels together",
        () -> heldSeconds);
    gauge(meters, "bytes", "Size of the features of that audio", () -> diskBytes);
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    if (mustWait.getAsBoolean()) {
      return Duration.ofSeconds(1);
    }
    long beganNanos = clock.steadyNanos();
    Session current = session == null ? new Session() : session;
    // A step that throws may have left it half changed, so the next starts from what is stored.
    session = null;
    boolean hasWorked = current.step();
    session = current;
    dueSeconds =
        due.stream().mapToDouble(piece -> piece.period().length().toMillis() / 1000.0).sum();
    heldSeconds = current.past.seconds();
    diskBytes = current.past.diskBytes();
    return hasWorked ? Duration.ofNanos(clock.steadyNanos() - beganNanos) : IDLE;
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT
        .withPatience(Duration.ofHours(1))
        .withLongestBackOff(Duration.ofMinutes(5));
  }

  @Override
  public Wakeup wakeup() {
    return book.decisions();
  }

  @Override
  public void close() {
    session = null;
  }

  private static void gauge(
      MeterRegistry meters, String name, String description, Supplier<Number> value) {
    Gauge.builder("spotwatch.discovery." + name, value).description(description).register(meters);
  }

  /** What it holds in memory. */
  private final class Session {
    final PastAudio past = new PastAudio(folder);
    private final ArchiveReader reader = new ArchiveReader(past, archive);
    private final Horizon horizon;
    private final Discovery discovery;
    private long searchedThrough;
    private int unsearchedChunks;
    private @Nullable Catalog knownAtLastRound;

    Session() throws IOException {
      SavedRound saved = book.hasMovedOn() ? SavedRound.none() : SavedRound.read(folder);
      searchedThrough = Math.min(saved.searchedThrough(), past.lastNumber());
      horizon = new Horizon(settings, past, saved.forgottenUntil());
      AiringMap airings =
          new AiringMap(
              saved.airings().stream().filter(airing -> past.holds(airing.span())).toList());
      discovery =
          new Discovery(past, settings, reader, book.clips(), loadSpots(), airings, book::release);
      due.clear();
      show();
    }

    /** Tells whether there was anything to do. */
    boolean step() throws IOException, InterruptedException {
      boolean libraryChanged = !library.get().catalog().equals(knownAtLastRound);
      if (libraryChanged || unsearchedChunks >= (due.isEmpty() ? 1 : CHUNKS_PER_ROUND)) {
        holdRound();
      } else if (!due.isEmpty()) {
        ArchiveReader.Piece piece = due.remove();
        if (piece.period().to().isAfter(horizon.start())) {
          reader.add(piece);
          unsearchedChunks++;
          horizon.keepWithinLimits();
        }
      } else if (listings.tryAcquire()) {
        list();
      } else {
        return false;
      }
      return true;
    }

    private void list() throws IOException {
      List<ArchiveReader.Piece> pieces = reader.due(horizon.start(), null);
      Instant newest =
          Stream.concat(
                  pieces.stream().map(ArchiveReader.Piece::period),
                  past.chunks().stream().map(Chunk::period))
              .map(Periods.Period::to)
              .max(Comparator.naturalOrder())
              .orElse(Instant.EPOCH);
      horizon.moveTo(Collections.min(List.of(newest, clock.now())));
      pieces.stream()
          .filter(piece -> piece.period().to().isAfter(horizon.start()))
          .forEach(due::add);
    }

    private void holdRound() throws IOException, InterruptedException {
      Catalog known = library.get().catalog();
      List<Template> before = knownAtLastRound == null ? List.of() : knownAtLastRound.templates();
      Set<String> becameTemplates =
          book.entries().stream()
              .filter(entry -> entry.templateId() != null)
              .map(CandidateLog.Entry::id)
              .collect(Collectors.toSet());
      discovery.giveWay(
          known.templates().stream().filter(ad -> before.stream().noneMatch(ad::isSameAd)).toList(),
          becameTemplates,
          known.templates());
      List<Span> added =
          past.chunks().stream()
              .filter(chunk -> chunk.number() > searchedThrough)
              .map(Chunk::span)
              .toList();
      Set<Long> growing = growingRuns();
      int left = discovery.update(added, known.templates(), growing::contains).unheld();
      if (left > 0 && unheld == 0) {
        LOG.warn(
            "Discovery could not offer {} ads: their audio has left the archive, or there are {} candidates already",
            left,
            Discovery.MAX_SPOTS);
      }
      unheld = left;
      searchedThrough = past.lastNumber();
      unsearchedChunks = 0;
      knownAtLastRound = known;
      show();
      new SavedRound(
              SavedRound.VERSION,
              searchedThrough,
              horizon.forgottenUntil(),
              List.copyOf(discovery.airings().all()))
          .write(folder);
      for (CandidateLog.Entry entry : book.entries()) {
        if (becameTemplates.contains(entry.id())
            && Objects.requireNonNull(entry.foundAt())
                .plus(settings.horizon())
                .isBefore(clock.now())) {
          book.remove(entry.id());
        }
      }
    }

    /** Each channel's latest. */
    private Set<Long> growingRuns() {
      return past.chunks().stream()
          .collect(
              Collectors.toMap(
                  Chunk::channel,
                  chunk -> chunk,
                  BinaryOperator.maxBy(Comparator.comparing(chunk -> chunk.period().to()))))
          .values()
          .stream()
          .map(chunk -> chunk.span().run())
          .collect(Collectors.toSet());
    }

    private void show() throws IOException {
      Map<String, List<Candidate.Airing>> aired = new HashMap<>();
      discovery.airingsById().forEach((id, spans) -> aired.put(id, discovery.describe(spans)));
      book.update(discovery.spots(), aired, settings.minAirings());
    }

    private List<Spot> loadSpots() throws IOException {
      List<Spot> spots = new ArrayList<>();
      for (CandidateLog.Entry entry : book.entries()) {
        try {
          if (entry.templateId() == null) {
            spots.add(
                Spot.load(
                    entry.id(),
                    entry.fromSeconds(),
                    entry.toSeconds(),
                    entry.relatives(),
                    book.clips()));
          }
        } catch (NoSuchFileException | EOFException gone) {
          LOG.warn(
              "The candidate {} has lost its clip, and will be offered anew if it still airs: {}",
              entry.id(),
              InputException.describe(gone));
          book.remove(entry.id());
        }
      }
      book.clips()
          .retain(
              book.entries().stream()
                  .filter(entry -> entry.templateId() == null)
                  .map(CandidateLog.Entry::id)
                  .collect(Collectors.toSet()));
      return spots;
    }
  }
}
