package io.spotwatch.audit.order;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.table.Reading;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An order sheet as it was understood. With a fault, it has no lines. */
public record Order(List<OrderLine> lines, Reading reading) {
  public List<String> notes() {
    return reading.notes();
  }

  public @Nullable String fault() {
    return reading.fault();
  }

  public Order withNotes(Stream<String> more) {
    return new Order(lines, reading.withNotes(more));
  }

  /** A sentence for each of its names that is not known. */
  public Stream<String> unknownAmong(KnownNames names) {
    return names.unknown(
        lines.stream().map(OrderLine::channel),
        lines.stream().flatMap(line -> line.creativeIds().stream()),
        lines.stream().map(OrderLine::advertiser).filter(Objects::nonNull));
  }

  /**
   * This order, if it can be used.
   *
   * @throws InputException with its fault
   */
  public Order orThrow() {
    reading.requireUsable();
    return this;
  }
}
