package io.spotwatch.ledger;

import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.engine.Lock;
import io.spotwatch.ledger.shared.SiteValues;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/** The daemon's candidates, and what people have made of them. */
public final class CandidateLog {
  /** What has become of a candidate. */
  public enum State {
    NEW,
    NAMED,
    MERGED,
    DISMISSED
  }

  /**
   * One candidate.
   *
   * @param fromSeconds where it begins in its clip
   * @param foundAt when it was offered; null while it has too few airings
   * @param templateId the template that it has become
   * @param mergedInto the candidate that it was merged into, until that is named
   */
  public record Entry(
      String id,
      double fromSeconds,
      double toSeconds,
      Set<String> relatives,
      @Nullable Instant foundAt,
      State state,
      @Nullable String templateId,
      @Nullable String mergedInto) {
    public Entry foundAt(Instant time) {
      return new Entry(id, fromSeconds, toSeconds, relatives, time, state, templateId, mergedInto);
    }

    public Entry between(@Nullable Double from, @Nullable Double to) {
      return new Entry(
          id,
          from == null ? fromSeconds : from,
          to == null ? toSeconds : to,
          relatives,
          foundAt,
          state,
          templateId,
          mergedInto);
    }

    public Entry as(State next, @Nullable String template, @Nullable String target) {
      return new Entry(id, fromSeconds, toSeconds, relatives, foundAt, next, template, target);
    }
  }

  private final Database database;
  private final String host;
  private final @Nullable Outbox outbox;

  /** With no {@code outbox}, nothing is published. */
  CandidateLog(Database database, @Nullable Outbox outbox, String host) {
    this.host = host;
    this.database = database;
    this.outbox = outbox;
  }

  public boolean isShared() {
    return database.engine.isShared();
  }

  /** This daemon's id among those that share it. */
  public String host() {
    return host;
  }

  public Optional<String> sharedRound() {
    return database.read(SiteValues.CANDIDATE_AIRINGS::in);
  }

  public void shareRound(String json) throws IOException {
    database.write(Lock.on("candidates"), handle -> SiteValues.CANDIDATE_AIRINGS.set(handle, json));
  }

  public List<Entry> all() {
    return database.read(
        handle ->
            handle
                .select("SELECT id, json FROM candidates ORDER BY seq")
                .map(
                    (row, context) ->
                        database.parse(
                            row.getString(2), Entry.class, "the candidate " + row.getString(1)))
                .list());
  }

  /** Adds or replaces an entry, and in the same transaction publishes any {@code announcement}. */
  public void save(Entry entry, @Nullable Candidate announcement) throws IOException {
    database.write(
        Lock.on("candidates"),
        handle -> {
          put(handle, entry);
          return announcement != null
              && outbox != null
              && outbox.add(
                  handle, Outbox.Kind.CANDIDATE, entry.id, null, Json.write(announcement));
        });
    if (outbox != null) {
      outbox.wakeup().signal();
    }
  }

  /** Replaces some together. */
  public void save(List<Entry> entries) throws IOException {
    database.write(
        Lock.on("candidates"),
        handle -> entries.stream().mapToInt(entry -> put(handle, entry)).sum());
  }

  private static int put(Handle transaction, Entry entry) {
    return transaction.execute(
        "INSERT INTO candidates (id, json) VALUES (?, ?) ON CONFLICT (id) DO UPDATE SET json = excluded.json",
        entry.id,
        Json.write(entry));
  }

  public void remove(String id) throws IOException {
    database.write(
        Lock.on("candidates"), handle -> handle.execute("DELETE FROM candidates WHERE id = ?", id));
  }
}
