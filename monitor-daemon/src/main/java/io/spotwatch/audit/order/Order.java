package io.spotwatch.audit.order;

import io.spotwatch.base.io.InputException;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * An order sheet as it was understood.
 *
 * @param notes all that was left out, assumed or not known
 * @param fault why the sheet cannot be used, in which case it has no lines; null if it can
 */
public record Order(
    List<OrderLine> lines, List<ColumnUse> columns, List<String> notes, @Nullable String fault) {
  /**
   * What was made of a column.
   *
   * @param readAs a field's name, a weekday, "period" or "window"; null if it was not used
   */
  public record ColumnUse(String header, String example, @Nullable String readAs) {}

  public Order withNotes(Stream<String> more) {
    return new Order(lines, columns, Stream.concat(notes.stream(), more).toList(), fault);
  }

  /**
   * This order, if it can be used.
   *
   * @throws InputException with its fault
   */
  public Order orThrow() {
    if (fault != null) {
      throw new InputException(fault);
    }
    return this;
  }

  /**
   * The headers that make its layout, without those of a grid or of statuses, which change from
   * sheet to sheet.
   */
  public List<String> layout() {
    return columns.stream()
        .filter(
            column ->
                !OrderSheet.PERIOD.equals(column.readAs)
                    && !column.header.startsWith(RowStatus.HEADER_PREFIX)
                    && !column.header.matches("column [A-Z]+"))
        .map(ColumnUse::header)
        .toList();
  }
}
