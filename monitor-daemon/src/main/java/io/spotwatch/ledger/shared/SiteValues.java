package io.spotwatch.ledger.shared;

import java.util.Optional;
import org.jdbi.v3.core.Handle;

/** Single values that all of a site's daemons share. */
public enum SiteValues {
  /** The id that the bucket has too; absent where objects are in folders. */
  BUCKET,

  /** Counts the changes of the library's files. */
  LIBRARY_VERSION,

  /** The version that the ads' history has reached. */
  RECORDED_VERSION,

  /** What discovery's last round found. */
  CANDIDATE_AIRINGS;

  public Optional<String> in(Handle handle) {
    return handle
        .select("SELECT value FROM site WHERE name = ?", name())
        .mapTo(String.class)
        .findOne();
  }

  public long number(Handle handle) {
    return in(handle).map(Long::valueOf).orElse(0L);
  }

  public String set(Handle transaction, Object value) {
    transaction.execute(
        "INSERT INTO site VALUES (?, ?) ON CONFLICT (name) DO UPDATE SET value = excluded.value",
        name(),
        value.toString());
    return value.toString();
  }
}
