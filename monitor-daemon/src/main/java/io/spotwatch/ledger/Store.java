package io.spotwatch.ledger;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.ledger.shared.Hosts;
import io.spotwatch.ledger.shared.LibraryFiles;
import io.spotwatch.ledger.shared.LiveEvents;
import io.spotwatch.ledger.shared.SegmentIndex;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** A site's store, open for writing. An event and its outbox entry are one transaction. */
public final class Store implements EventSink, AutoCloseable {
  private final DataFolder folder;
  private final Database database;
  private final Set<Outbox.Kind> published;
  private final Outbox outbox;
  private final DetectionIntake intake;
  private final LiveEvents events;
  private final Hosts hosts;
  private final Wakeup unsettled = new Wakeup();
  private volatile Instant libraryAt = Instant.MIN;

  private Store(
      DataFolder folder,
      Database database,
      String hostId,
      Set<Outbox.Kind> published,
      StorageAlarm alarm,
      Clock clock) {
    this.folder = folder;
    this.database = database;
    this.published = published;
    outbox = new Outbox(database, clock);
    intake =
        new DetectionIntake(
            database, outbox, new EvidenceFolder(database, folder, alarm, clock), published, clock);
    events =
        new LiveEvents(database.engine, id -> airings().find(id).map(AiringLog.Stored::original));
    events.subscribe(event -> outbox.wakeup().signal());
    hosts = new Hosts(database.engine, hostId, hostId.isEmpty() ? "" : HostFile.hostName(), clock);
  }

  /**
   * Opens a site's store for writing. Events of the {@code published} kinds also go to the outbox.
   * Servers that have worked before may be away.
   *
   * @param alarm is told when a detection has to be stored without its evidence
   * @throws InputException if it is in use, unreadable, not as configured, or from a newer version
   */
  public static Store open(
      StoreSettings settings, Set<Outbox.Kind> published, StorageAlarm alarm, Clock clock) {
    DataFolder folder = DataFolder.lock(settings.dataDir());
    Store store = null;
    try {
      HostFile host = HostFile.of(folder.path());
      store =
          new Store(
              folder,
              Database.forWriting(settings),
              settings.isRemote() ? host.hostId(folder.path()) : "",
              published,
              alarm,
              clock);
      store.check(settings, host);
      Folders.deleteTree(folder.spool());
      Files.createDirectories(folder.spool());
      return store;
    } catch (IOException | RuntimeException failure) {
      Optional.ofNullable(store).ifPresentOrElse(Store::close, folder::close);
      throw failure instanceof RuntimeException refusal
              && !(failure instanceof UncheckedIOException)
          ? refusal
          : new InputException(InputException.describe(failure), failure);
    }
  }

  private void check(StoreSettings settings, HostFile host) throws IOException {
    try {
      new SiteCheck(database).forWriting();
      if (settings.isRemote()) {
        host.saveAsReached(settings);
      } else {
        Files.deleteIfExists(folder.path().resolve(HostFile.NAME));
      }
    } catch (IOException | UncheckedIOException failure) {
      if (!UnreachableException.is(failure) || !host.hasReached(settings)) {
        throw failure;
      }
      LoggerFactory.getLogger(Store.class)
          .warn("{}. Monitoring starts without it.", InputException.describe(failure));
    }
  }

  public ObjectStore objects() {
    return database.objects;
  }

  public Hosts hosts() {
    return hosts;
  }

  /** Has each new detection and signal, once it is durable. */
  public LiveEvents events() {
    return events;
  }

  public LibraryFiles libraryFiles() {
    return new LibraryFiles(database.engine, database.objects);
  }

  /** Empty where the archive stays in the data folder. */
  public Optional<SegmentIndex> segments() {
    return SegmentIndex.of(database.engine, database.objects, hosts.id());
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
    return new CandidateLog(
        database, published.contains(Outbox.Kind.CANDIDATE) ? outbox : null, hosts.id());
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

  @Override
  public boolean detection(Detection detection, @Nullable Path clip) throws IOException {
    return add(detection, clip, true);
  }

  /**
   * The slow half of storing a detection, which any thread may do a moment ahead. Returns what
   * {@link #detectionWith} takes.
   */
  public @Nullable String keepClip(Detection detection, Path clip) throws IOException {
    return intake.evidence().keep(detection, clip);
  }

  /** The other half. The clip's file stays the caller's. */
  public void detectionWith(Detection detection, @Nullable Path clip, @Nullable String kept)
      throws IOException {
    add(detection, clip, kept, true);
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
    library(templates, loadedAt, 0);
  }

  /** The same, for a library that was loaded from a version of the shared files. */
  public void library(Map<String, TemplatePeriod.Details> templates, Instant loadedAt, long version)
      throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          Ads before = database.settlement(handle).ads();
          if (!(hosts.areSeveral()
              ? database.library.useShared(handle, templates, loadedAt, version)
              : LibraryLog.use(handle, templates, loadedAt))) {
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
    return hasUnsettled()
        && database.write(Lock.AIRINGS, handle -> database.books(handle).settleSomeAgain());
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
    boolean isNew = add(detection, clip, clip == null ? null : keepClip(detection, clip), isOwn);
    if (clip != null) {
      Files.deleteIfExists(clip);
    }
    return isNew;
  }

  private boolean add(
      Detection detection, @Nullable Path clip, @Nullable String kept, boolean isOwn)
      throws IOException {
    Optional<Detection> stored = intake.add(detection, clip, kept, isOwn);
    outbox.wakeup().signal();
    stored.filter(found -> !found.airedOutOfFlight()).ifPresent(events::announce);
    return stored.isPresent();
  }

  private void add(Signal signal, boolean publish) throws IOException {
    String json = Json.write(signal);
    database.write(
        Lock.on("signals " + signal.channel()),
        handle -> {
          if (signal.type().equals(Signal.CHANNEL_STATE) && signal.time() != null) {
            CoverageLog.add(handle, signal);
          }
          return publish && outbox.add(handle, Outbox.Kind.SIGNAL, signal.channel(), null, json);
        });
    events.announce(signal);
  }

  private void add(List<CoverageInterval> times, boolean publish) throws IOException {
    String json = Json.write(new CoverageInterval.Batch(Detection.SCHEMA_VERSION, times));
    database.write(
        Lock.on("coverage"),
        handle -> {
          times.forEach(
              heard ->
                  CoverageLog.add(
                      handle,
                      new CoverageInterval(
                          heard.channel(),
                          heard.from(),
                          heard.to(),
                          heard.libraryAt() == null
                              ? null
                              : database.library.inHistory(heard.libraryAt()))));
          return publish && outbox.add(handle, Outbox.Kind.COVERAGE, "", null, json);
        });
    outbox.wakeup().signal();
  }
}
