package io.spotwatch.ledger;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.ad.TemplatePeriod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A data folder, open for writing. An event and its outbox entry are one transaction. */
public final class Store implements EventSink, AutoCloseable {
  private final DataFolder folder;
  private final Database database;
  private final Set<Outbox.Kind> published;
  private final Outbox outbox;
  private final DetectionIntake intake;
  private final Wakeup unsettled = new Wakeup();
  private volatile Instant libraryAt = Instant.MIN;
  private final List<Consumer<Object>> subscribers = new CopyOnWriteArrayList<>();

  private Store(
      DataFolder folder,
      Database database,
      Set<Outbox.Kind> published,
      StorageAlarm alarm,
      Clock clock) {
    this.folder = folder;
    this.database = database;
    this.published = published;
    outbox = new Outbox(database, clock);
    intake =
        new DetectionIntake(
            database, outbox, new EvidenceFolder(folder, alarm, clock), published, clock);
  }

  /**
   * Opens a data folder for writing. Events of the {@code published} kinds also go to the outbox.
   *
   * @param alarm is told when a detection has to be stored without its evidence
   * @throws InputException if it is in use, unreadable, or from a newer version
   */
  public static Store open(
      Path dataDir, Set<Outbox.Kind> published, StorageAlarm alarm, Clock clock) {
    DataFolder folder = DataFolder.lock(dataDir);
    try {
      Store store = new Store(folder, Database.forWriting(dataDir), published, alarm, clock);
      Folders.deleteTree(folder.spool());
      Files.createDirectories(folder.spool());
      return store;
    } catch (IOException failure) {
      folder.close();
      throw InputException.unreadable(folder.spool(), failure);
    } catch (InputException refused) {
      folder.close();
      throw refused;
    }
  }

  public DataFolder folder() {
    return folder;
  }

  public Outbox outbox() {
    return outbox;
  }

  public AiringLog airings() {
    return airings(Scope.ALL);
  }

  public AiringLog airings(Scope scope) {
    return new AiringLog(database, scope);
  }

  public CorrectionLog corrections() {
    return new CorrectionLog(database, published.contains(Outbox.Kind.CORRECTION) ? outbox : null);
  }

  public TimeZones timeZones() {
    return new TimeZones(database);
  }

  public CoverageLog coverage() {
    return new CoverageLog(database);
  }

  public Shelves shelves() {
    return new Shelves(database);
  }

  public AiringsTopic airingsTopic() {
    return new AiringsTopic(database);
  }

  public StationLogs stationLogs() {
    return new StationLogs(database);
  }

  public OrderSheets orderSheets() {
    return new OrderSheets(database);
  }

  public CandidateLog candidates() {
    return new CandidateLog(database, published.contains(Outbox.Kind.CANDIDATE) ? outbox : null);
  }

  public SearchedFiles searchedFiles() {
    return new SearchedFiles(database);
  }

  public CollectedOffsets collectedOffsets() {
    return new CollectedOffsets(database);
  }

  /** Applies the limits on evidence as of {@code now}, and returns how many clips went. */
  public int expireEvidence(EvidenceRetention retention, Instant now) throws IOException {
    return retention.apply(database, now);
  }

  /** Shows a subscriber each new {@link Detection} and {@link Signal}, once it is durable. */
  public void subscribe(Consumer<Object> subscriber) {
    subscribers.add(subscriber);
  }

  @Override
  public boolean detection(Detection detection, @Nullable Path clip) throws IOException {
    return add(detection, clip, true);
  }

  @Override
  public void signal(Signal signal) throws IOException {
    add(signal, published.contains(Outbox.Kind.SIGNAL));
  }

  @Override
  public void heard(List<CoverageInterval> times) throws IOException {
    add(times, published.contains(Outbox.Kind.COVERAGE));
  }

  @Override
  public void library(Map<String, TemplatePeriod.Details> templates, Instant loadedAt)
      throws IOException {
    database.write(
        handle -> {
          Ads before = database.settlement(handle).ads();
          if (!LibraryLog.use(handle, templates, loadedAt)) {
            return false;
          }
          SettlementCache.invalidate(handle);
          Bookkeeper books = database.books(handle);
          books.unsettleAds(before.idsChangedIn(books.settlement().ads()));
          return books.settleSomeAgain();
        });
    libraryAt = loadedAt;
    unsettled.signal();
  }

  /**
   * Settles a batch of the airings whose ad or station has changed, and tells whether more may be
   * left.
   */
  public boolean settleSomeAgain() throws IOException {
    return hasUnsettled() && database.write(handle -> database.books(handle).settleSomeAgain());
  }

  /** Signalled when there may be some. */
  public Wakeup unsettled() {
    return unsettled;
  }

  /** Whether all airings are as the library loaded at a moment has them. */
  public boolean hasSettledFor(Instant loadedAt) {
    return !libraryAt.isBefore(loadedAt) && !hasUnsettled();
  }

  private boolean hasUnsettled() {
    return database.read(
        handle ->
            handle.select("SELECT EXISTS (SELECT 1 FROM unsettled)").mapTo(boolean.class).one());
  }

  /**
   * Whether a detection would stand for its airing, and so is worth a clip.
   *
   * @param isOwn false for another host's
   */
  public boolean wouldCount(Detection detection, boolean isOwn) {
    return intake.wouldCount(detection, isOwn);
  }

  /** A way in for the events of other hosts, which must not be published again. */
  public EventSink collected() {
    return new EventSink() {
      @Override
      public boolean detection(Detection detection, @Nullable Path clip) throws IOException {
        return add(detection, clip, false);
      }

      @Override
      public void signal(Signal signal) throws IOException {
        add(signal, false);
      }

      @Override
      public void heard(List<CoverageInterval> times) throws IOException {
        add(times, false);
      }
    };
  }

  @Override
  public void close() {
    database.close();
    folder.close();
  }

  private boolean add(Detection detection, @Nullable Path clip, boolean isOwn) throws IOException {
    Optional<Detection> stored = intake.add(detection, clip, isOwn);
    outbox.wakeup().signal();
    stored.filter(kept -> !kept.airedOutOfFlight()).ifPresent(kept -> announce(kept, false));
    return stored.isPresent();
  }

  private void add(Signal signal, boolean publish) throws IOException {
    String json = Json.write(signal);
    database.write(
        handle -> {
          if (signal.type().equals(Signal.CHANNEL_STATE) && signal.time() != null) {
            CoverageLog.add(handle, signal);
          }
          return publish && outbox.add(handle, Outbox.Kind.SIGNAL, signal.channel(), null, json);
        });
    announce(signal, publish);
  }

  private void add(List<CoverageInterval> times, boolean publish) throws IOException {
    String json = Json.write(new CoverageInterval.Batch(Detection.SCHEMA_VERSION, times));
    database.write(
        handle -> {
          times.forEach(heard -> CoverageLog.add(handle, heard));
          return publish && outbox.add(handle, Outbox.Kind.COVERAGE, "", null, json);
        });
    outbox.wakeup().signal();
  }

  private void announce(Object event, boolean isInOutbox) {
    if (isInOutbox) {
      outbox.wakeup().signal();
    }
    subscribers.forEach(subscriber -> subscriber.accept(event));
  }
}
