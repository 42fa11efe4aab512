package io.spotwatch.ledger;

import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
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
  private final DetectionInserter inserter;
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
    inserter =
        new DetectionInserter(database, outbox, new EvidenceFolder(folder, alarm, clock), clock);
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

  public DetectionLog detections() {
    return detections(Scope.ALL);
  }

  public DetectionLog detections(Scope scope) {
    return new DetectionLog(database, scope);
  }

  public CorrectionLog corrections() {
    return new CorrectionLog(database, published.contains(Outbox.Kind.CORRECTION) ? outbox : null);
  }

  public TimeZones timeZones() {
    return new TimeZones(database);
  }

  public CoverageLog coverage() {
    return coverage(Scope.ALL);
  }

  public CoverageLog coverage(Scope scope) {
    return new CoverageLog(database, scope);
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
    return add(detection, clip, published.contains(Outbox.Kind.DETECTION));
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
    coverage().useLibrary(templates, loadedAt);
  }

  /** Whether a detection would count: its airing is unknown, or it heard more of it. */
  public boolean wouldCount(Detection detection) {
    return inserter.wouldCount(detection);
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

  private boolean add(Detection detection, @Nullable Path clip, boolean publish)
      throws IOException {
    Optional<Detection> stored = inserter.add(detection, clip, publish);
    stored.ifPresent(kept -> announce(kept, publish));
    return stored.isPresent();
  }

  private void add(Signal signal, boolean publish) throws IOException {
    String json = Json.write(signal);
    database.write(
        handle -> {
          if (signal.type().equals(Signal.CHANNEL_STATE) && signal.time() != null) {
            handle.execute(
                """
                INSERT INTO channel_states VALUES (?, ?, ?)
                ON CONFLICT (channel) DO UPDATE SET at_ms = excluded.at_ms, json = excluded.json
                WHERE excluded.at_ms >= at_ms
                """,
                signal.channel(),
                signal.time().toEpochMilli(),
                json);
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
