package io.spotwatch.ledger.engine;

import java.io.IOException;
import java.util.List;
import java.util.function.Function;
import org.jdbi.v3.core.Handle;

/** A database. Its {@code toString} names it, with no secret. Safe for any thread. */
public interface Engine extends AutoCloseable {
  /**
   * Reads on a connection of its own, so that a long report never holds up a writer. It may be run
   * twice.
   *
   * @throws UncheckedIOException if it fails
   */
  <T> T read(Function<Handle, T> work);

  /**
   * Runs one durable transaction. One that throws {@link UnreachableException} may have been
   * committed.
   */
  <T> T write(Lock lock, Function<Handle, T> work) throws IOException;

  /**
   * The values of an indexed column, found by hopping along its index. The names are never user
   * input.
   */
  default List<String> distinct(String table, String column) {
    String sql =
        """
        WITH RECURSIVE seen(value) AS (
          SELECT min(%2$s) FROM %1$s
          UNION ALL SELECT (SELECT min(%2$s) FROM %1$s WHERE %2$s > value) FROM seen WHERE value IS NOT NULL)
        SELECT value FROM seen WHERE value IS NOT NULL
        """
            .formatted(table, column);
    return read(handle -> handle.select(sql).mapTo(String.class).list());
  }

  /** Frees what it can of a full disk. */
  default void makeRoom() throws IOException {}

  /** Whether other daemons may be using it. */
  boolean isShared();

  @Override
  void close();
}
