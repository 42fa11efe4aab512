package io.spotwatch.store;

import io.spotwatch.event.CoverageInterval;
import io.spotwatch.event.Detection;
import io.spotwatch.event.EventSink;
import io.spotwatch.event.Evidence;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import io.spotwatch.io.Folders;
import io.spotwatch.io.InputException;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** Writes events to a data folder: each with its outbox entry, in one transaction. */
public final class Store implements EventSink, AutoCloseable {
  /** No airing is longer, which bounds the search for those that overlap a time. */
  static final long LONGEST_AIRING_MILLIS = Duration.ofMinutes(17).toMillis();

  /** Two runs of a live source agree on the time to within this. */
  private static final long SAME_AIRING_MILLIS = 2000;

  private final DataFolder folder;
  private final Database database;
  private final Outbox outbox;
  private final Set<Outbox.Kind> published;
  private final List<Consumer<Object>> subscribers = new CopyOnWriteArrayList<>();
  private volatile Consumer<String> onEvidenceShed = cause -> {};

  private Store(DataFolder folder, Database database, Set<Outbox.Kind> published) {
    this.folder = folder;
    this.database = database;
    this.published = published;
    outbox = new Outbox(database, DataFolder.evidenceIn(folder.path()));
  }

  /**
   * Opens a data folder for writing. Events of the {@code published} kinds also go to the outbox.
   *
   * @throws InputException if it is in use, unreadable, or from a newer version
   */
  public static Store open(Path dataDir, Set<Outbox.Kind> published) {
    DataFolder folder = DataFolder.lock(dataDir);
    try {
      Store store = new Store(folder, Database.forWriting(dataDir), published);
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

  public Database database() {
    return database;
  }

  public Outbox outbox() {
    return outbox;
  }

  /** Shows a subscriber each new {@link Detection} and {@link Signal}, once it is durable. */
  public void subscribe(Consumer<Object> subscriber) {
    subscribers.add(subscriber);
  }

  /** Names whom to tell, with the cause, when a detection has to be stored without its evidence. */
  public void onEvidenceShed(Consumer<String> listener) {
    onEvidenceShed = listener;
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

  public boolean has(String detectionId) {
    return database.read(handle -> has(handle, detectionId));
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

  private synchronized boolean add(Detection found, @Nullable Path clip, boolean publish)
      throws IOException {
    if (database.write(handle -> isKnown(handle, found))) {
      if (clip != null) {
        Files.deleteIfExists(clip);
      }
      return false;
    }
    String evidenceFile = clip == null ? null : keep(found, clip);
    Detection detection = clip != null && evidenceFile == null ? found.withEvidence(null) : found;
    try {
      database.write(handle -> insert(handle, detection, evidenceFile, publish));
    } catch (IOException failure) {
      if (clip != null && evidenceFile != null) {
        takeBack(evidenceFile, clip);
      }
      throw failure;
    }
    announce(detection);
    return true;
  }

  private void add(Signal signal, boolean publish) throws IOException {
    String json = Json.write(signal);
    database.write(
        handle -> {
          if (signal.type().equals(Signal.CHANNEL_STATE) && signal.time() != null) {
            handle.execute(
                """
                INSERT INTO channel_states VALUES (?, ?, ?) ON CONFLICT (channel)
                DO UPDATE SET at_ms = excluded.at_ms, json = excluded.json WHERE excluded.at_ms >= at_ms
                """,
                signal.channel(),
                signal.time().toEpochMilli(),
                json);
          }
          return publish && outbox.add(handle, Outbox.Kind.SIGNAL, signal.channel(), null, json);
        });
    announce(signal);
  }

  private void add(List<CoverageInterval> times, boolean publish) throws IOException {
    database.write(
        handle -> {
          times.forEach(heard -> CoverageLog.add(handle, heard));
          return publish
              && outbox.add(
                  handle,
                  Outbox.Kind.COVERAGE,
                  "",
                  null,
                  Json.write(new CoverageInterval.Batch(Detection.SCHEMA_VERSION, times)));
        });
    outbox.wake();
  }

  private void announce(Object event) {
    outbox.wake();
    subscribers.forEach(subscriber -> subscriber.accept(event));
  }

  /** Moves a clip into the evidence folder; null if that fails, since the detection comes first. */
  private @Nullable String keep(Detection detection, Path clip) {
    String relative = LocalDate.now(ZoneOffset.UTC) + "/" + Evidence.fileName(detection);
    Path target = DataFolder.evidenceIn(folder.path()).resolve(relative);
    try {
      Path day = Files.createDirectories(target.getParent());
      Files.move(clip, target, StandardCopyOption.REPLACE_EXISTING);
      try (FileChannel directory = FileChannel.open(day)) {
        directory.force(true);
      }
      return relative;
    } catch (IOException failure) {
      onEvidenceShed.accept(target + ": " + InputException.explain(failure));
      boolean unused = clip.toFile().delete();
      return null;
    }
  }

  /**
   * Undoes {@link #keep} for the next attempt, or on a full disk gives the room to the detection.
   */
  private void takeBack(String evidenceFile, Path clip) throws IOException {
    Path kept = DataFolder.evidenceIn(folder.path()).resolve(evidenceFile);
    if (folder.shortfallBytes() > 0) {
      Files.delete(kept);
    } else {
      Files.move(kept, clip);
    }
  }

  private boolean insert(
      Handle handle, Detection detection, @Nullable String evidenceFile, boolean publish) {
    String json = Json.write(detection);
    handle.execute(
        """
        INSERT INTO detections (id, channel, template_id, advertiser, start_ms, end_ms, complete,
          stored_ms, evidence_file, evidence_bytes, json) VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
        """,
        detection.id(),
        detection.channel(),
        detection.templateId(),
        detection.advertiser(),
        millis(detection.start()),
        millis(detection.end()),
        detection.complete(),
        System.currentTimeMillis(),
        evidenceFile,
        evidenceFile == null || detection.evidence() == null ? 0 : detection.evidence().bytes(),
        json);
    if (detection.supersedes() != null) {
      handle.execute("UPDATE detections SET superseded = 1 WHERE id = ?", detection.supersedes());
    }
    return publish
        && outbox.add(handle, Outbox.Kind.DETECTION, detection.channel(), detection.id(), json);
  }

  /**
   * Whether this airing is stored already, perhaps as heard by a run whose clock differed a little.
   */
  private static boolean isKnown(Handle handle, Detection detection) {
    if (has(handle, detection.id())) {
      return true;
    }
    if (detection.start() == null) {
      return false;
    }
    long start = millis(detection.start());
    long origin = start - Math.round(detection.templateStartSeconds() * 1000);
    return handle
        .select(
            "SELECT json FROM detections WHERE channel = ? AND start_ms BETWEEN ? AND ? AND end_ms > ?",
            detection.channel(),
            start - LONGEST_AIRING_MILLIS,
            millis(detection.end()),
            origin - SAME_AIRING_MILLIS)
        .mapTo(String.class)
        .list()
        .stream()
        .map(json -> Json.read(json, Detection.class))
        .anyMatch(
            known -> !known.id().equals(detection.supersedes()) && isSameAiring(known, detection));
  }

  private static boolean has(Handle handle, String detectionId) {
    return handle
        .select("SELECT 1 FROM detections WHERE id = ?", detectionId)
        .mapTo(int.class)
        .findOne()
        .isPresent();
  }

  private static boolean isSameAiring(Detection known, Detection found) {
    if (!known.templateId().equals(found.templateId())
        && !known.alternatives().contains(found.templateId())
        && !found.alternatives().contains(known.templateId())) {
      return false;
    }
    long overlap =
        Math.min(millis(known.end()), millis(found.end()))
            - Math.max(millis(known.start()), millis(found.start()));
    if (overlap > 500 * Math.min(known.airtimeSeconds(), found.airtimeSeconds())) {
      return true;
    }
    // An airing cut in two by a restart: the second part takes up the template where it should.
    double apartSeconds =
        (millis(found.start()) - millis(known.start())) / 1000.0
            - (found.templateStartSeconds() - known.templateStartSeconds());
    return !known.complete()
        && !found.complete()
        && Math.abs(apartSeconds) * 1000 < SAME_AIRING_MILLIS;
  }

  private static long millis(@Nullable Instant time) {
    return time == null ? 0 : time.toEpochMilli();
  }
}
