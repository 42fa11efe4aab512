package io.spotwatch.support;

import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/** Has {@link Stores} put each store of a test on PostgreSQL, with its objects in a bucket. */
public final class OnServers implements BeforeEachCallback, AfterEachCallback {
  private static final ThreadLocal<Boolean> IN_USE = ThreadLocal.withInitial(() -> false);

  static boolean areInUse() {
    return IN_USE.get();
  }

  @Override
  public void beforeEach(ExtensionContext test) {
    PostgresServer.shared();
    ObjectServer.shared();
    IN_USE.set(true);
  }

  @Override
  public void afterEach(ExtensionContext test) {
    IN_USE.remove();
  }
}
