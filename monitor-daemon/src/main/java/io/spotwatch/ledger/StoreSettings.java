package io.spotwatch.ledger;

import io.spotwatch.ledger.engine.ServerSettings;
import io.spotwatch.ledger.objects.BucketSettings;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Where a site keeps its data.
 *
 * @param server null for SQLite, in the data folder
 * @param bucket null for folders, in the data folder
 */
public record StoreSettings(
    Path dataDir, @Nullable ServerSettings server, @Nullable BucketSettings bucket) {
  public static StoreSettings in(Path dataDir) {
    return new StoreSettings(dataDir, null, null);
  }

  /** Whether some of it is on other servers. */
  public boolean isRemote() {
    return server != null || bucket != null;
  }
}
