package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import java.sql.PreparedStatement;
import java.sql.ResultSet;
import java.sql.SQLException;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Objects;
import org.jdbi.v3.core.Handle;

/**
 * Finds an ad's place in its break by stepping along its channel's index, and so reads no other
 * break.
 */
final class BreakFinder implements AutoCloseable {
  /**
   * Ads that never pause, as on a shopping channel, are not followed further than this each way.
   */
  private static final int MAX_REACH = 500;

  /** A pause up to this long may be ads that are not in the library, inside one break. */
  private static final long UNKNOWN_ADS_MILLIS = 120_000;

  private static final String NEIGHBOURS =
      """
      SELECT seq, start_ms, end_ms FROM airings INDEXED BY airings_by_channel
      WHERE channel = ?1 AND (start_ms, seq) %s (?2, ?3) AND start_ms > 0 AND counts AND NOT music
      ORDER BY start_ms %2$s, seq %2$s
      """;

  private final PreparedStatement earlier;
  private final PreparedStatement later;
  private final long gapMillis;

  /** The rows of the break that was found last, in order. */
  private List<Long> rows = List.of();

  /** One ad alone says nothing of its break. */
  private boolean isWholeBreak;

  /** Plain JDBC, because these two statements run once for every break of a report. */
  BreakFinder(Handle handle, Duration breakGap) throws SQLException {
    earlier = handle.getConnection().prepareStatement(NEIGHBOURS.formatted("<", "DESC"));
    later = handle.getConnection().prepareStatement(NEIGHBOURS.formatted(">", "ASC"));
    gapMillis = breakGap.toMillis();
  }

  AiringLog.Placed place(long seq, Detection ad) throws SQLException {
    if (!rows.contains(seq)) {
      long start = Objects.requireNonNull(ad.start()).toEpochMilli();
      Deque<Long> found = new ArrayDeque<>(List.of(seq));
      boolean isApart = true;
      try (ResultSet row = neighbours(earlier, ad.channel(), start, seq)) {
        for (long next = start; row.next(); next = row.getLong(2)) {
          long pause = next - row.getLong(3);
          if (pause > gapMillis || found.size() >= MAX_REACH) {
            isApart = pause > gapMillis + UNKNOWN_ADS_MILLIS;
            break;
          }
          found.addFirst(row.getLong(1));
        }
      }
      try (ResultSet row = neighbours(later, ad.channel(), start, seq)) {
        for (long end = Objects.requireNonNull(ad.end()).toEpochMilli();
            row.next();
            end = row.getLong(3)) {
          long pause = row.getLong(2) - end;
          if (pause > gapMillis || found.size() >= 2 * MAX_REACH) {
            isApart &= pause > gapMillis + UNKNOWN_ADS_MILLIS;
            break;
          }
          found.addLast(row.getLong(1));
        }
      }
      rows = List.copyOf(found);
      isWholeBreak = isApart && rows.size() > 1;
    }
    return isWholeBreak
        ? new AiringLog.Placed(ad, rows.indexOf(seq) + 1, rows.size())
        : new AiringLog.Placed(ad, null, null);
  }

  @Override
  public void close() throws SQLException {
    earlier.close();
    later.close();
  }

  private ResultSet neighbours(PreparedStatement query, String channel, long startMillis, long seq)
      throws SQLException {
    query.setString(1, channel);
    query.setLong(2, startMillis);
    query.setLong(3, seq);
    return query.executeQuery();
  }
}
