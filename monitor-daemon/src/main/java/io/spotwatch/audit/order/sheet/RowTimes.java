package io.spotwatch.audit.order.sheet;

import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.cell.HalfDays;
import io.spotwatch.audit.cell.Memo;
import io.spotwatch.audit.cell.Timing;
import io.spotwatch.audit.cell.Window;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.Legend;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.base.time.Dates;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Reads when in the day a row's units may air, from whichever of its cells say so. */
final class RowTimes {
  private record Known(Timing timing, List<String> remarks) {}

  private final Memo<List<Optional<String>>, Known> readings = new Memo<>();

  private final Legend legend;
  private final ReadingContext context;
  private final HalfDays halves;

  RowTimes(MappedTable table, Legend legend, ReadingContext context) {
    this.legend = legend;
    this.context = context;
    halves =
        new HalfDays(
            table.columns().stream()
                .filter(column -> Field.TIMING.contains(column.field()))
                .flatMap(column -> column.cells().stream()));
  }

  Timing timing(MappedRow cells, Consumer<String> remarks) {
    List<Optional<String>> texts =
        Stream.concat(Field.TIMING.stream(), Field.COUNTING.stream())
            .map(field -> cells.get(field).map(Cell::text))
            .toList();
    Known reading =
        readings.get(
            texts,
            any -> {
              List<String> made = new ArrayList<>();
              return new Known(read(cells, made::add), made);
            });
    reading.remarks.forEach(remarks);
    return reading.timing;
  }

  private Timing read(MappedRow cells, Consumer<String> remarks) {
    Timing written = asWritten(cells, remarks);
    List<Cell> times =
        Stream.of(Field.FROM, Field.TIME, Field.DAYPART)
            .flatMap(field -> cells.get(field).stream())
            .toList();
    if (written.windows().size() != 1 || times.isEmpty()) {
      return written;
    }
    Cell start = times.get(0);
    Cell range =
        cells
            .get(Field.TO)
            .map(end -> start.withText(start.text() + "-" + end.text()))
            .orElse(start);
    List<Window> daypart =
        times.stream()
            .map(cell -> HalfDays.label(cell.text()))
            .filter(name -> !name.matches(".*\\d.*"))
            .map(legend::expand)
            .filter(name -> Shape.WINDOW.fits(name, context))
            .flatMap(name -> Timing.parse(name, context.settings()).windows().stream())
            .toList();
    return new Timing(
        List.of(halves.settle(range, written.windows().get(0), daypart, remarks)),
        written.days(),
        written.zone());
  }

  private Timing asWritten(MappedRow cells, Consumer<String> remarks) {
    Optional<Cell> from = cells.get(Field.FROM);
    Optional<Cell> to = cells.get(Field.TO);
    if (to.isPresent()) {
      Cell start =
          from.or(() -> cells.get(Field.TIME))
              .orElseThrow(
                  () ->
                      cells
                          .table()
                          .cell(cells.row(), Field.FROM)
                          .fault("there is an end time but no start time; fill it in"));
      if (from.isPresent() || !start.text().matches(".+(\\p{Pd}| to ).+")) {
        start.read(Dates::timeOfDay);
        List<Duration> ends = to.get().read(end -> Dates.timeRange(start.text(), end));
        // From 6a to 6a buys the whole day, but one spot from 08:15 to 08:15 means that minute.
        boolean isExact =
            ends.get(0).equals(ends.get(1))
                && !ends.get(0).isZero()
                && !ends.get(0).equals(context.settings().dayStart())
                && Field.COUNTING.stream()
                    .flatMap(field -> cells.get(field).stream())
                    .findFirst()
                    .map(count -> count.text().matches("1([.,]0+)?"))
                    .orElse(true);
        if (isExact && ends.get(0).toMinutesPart() == 0) {
          remarks.accept(
              "one spot whose start and end times are equal was read as fixed to that minute; for the whole day, write ROS");
        }
        return new Timing(List.of(Timing.window(ends.get(0), ends.get(1), isExact)), null, null);
      }
    }
    Optional<Timing> written =
        Stream.of(Field.FROM, Field.TIME, Field.DAYPART)
            .filter(field -> cells.get(field).isPresent())
            .findFirst()
            .flatMap(
                field ->
                    cells.read(
                        field, text -> Timing.parse(legend.expand(text), context.settings())));
    if (written.isEmpty() || written.get().windows().isEmpty()) {
      remarks.accept("no time is given, so any time of day will do");
      Duration dayStart = context.settings().dayStart();
      return new Timing(
          List.of(new Window(dayStart, dayStart)), written.map(Timing::days).orElse(null), null);
    }
    return written.get();
  }
}
