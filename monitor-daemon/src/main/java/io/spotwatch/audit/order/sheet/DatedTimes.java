package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.FlightDates;
import io.spotwatch.audit.cell.Timing;
import io.spotwatch.audit.cell.Window;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The times of day that stand in a row's date cells. One moment alone means that minute, and
 * otherwise they are when the flight begins and ends.
 */
record DatedTimes(Optional<Dates.Stamp> start, Optional<Dates.Stamp> end) {
  private static final Duration MINUTE = Duration.ofMinutes(1);

  static DatedTimes of(MappedRow cells, FlightDates dates) {
    return new DatedTimes(
        Stream.of(Field.START_DATE, Field.WEEK_OF, Field.DATES)
            .flatMap(field -> cells.read(field, dates::moment).stream())
            .findFirst()
            .flatMap(moment -> moment),
        cells.read(Field.END_DATE, dates::moment).flatMap(moment -> moment));
  }

  boolean isEmpty() {
    return start.isEmpty() && end.isEmpty();
  }

  /** The offset that is written with them, if one is. */
  Optional<ZoneId> zone() {
    return start.or(() -> end).map(Dates.Stamp::offset);
  }

  /** The window of a row that has no other time; empty if they give only the flight's ends. */
  Optional<List<Window>> windows(MappedRow cells) {
    boolean isOneMoment =
        cells.get(Field.END_DATE).isEmpty()
            ? cells.get(Field.WEEKS).isEmpty() && cells.get(Field.WEEK_OF).isEmpty()
            : end.equals(start);
    return start
        .filter(any -> isOneMoment)
        .map(stamp -> Objects.requireNonNull(stamp.time()))
        .map(time -> List.of(Timing.window(time, time, true)));
  }

  Periods bounds(ZoneId zone) {
    return Periods.between(
        start.map(stamp -> stamp.start(zone).truncatedTo(ChronoUnit.MINUTES)).orElse(null),
        end.map(
                stamp ->
                    // Like a window's end, 09:59 includes its minute.
                    stamp
                        .start(zone)
                        .plus(
                            end.equals(start)
                                    || Objects.requireNonNull(stamp.time()).toMinutesPart() == 59
                                ? MINUTE
                                : Duration.ZERO)
                        .truncatedTo(ChronoUnit.MINUTES))
            .orElse(null));
  }
}
