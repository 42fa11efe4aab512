package io.spotwatch.audit.cell;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.util.List;
import java.util.function.Function;
import java.util.stream.IntStream;

/**
 * Some text of a sheet, and where it stands.
 *
 * @param tab empty if the file has only one
 * @param row 0 for the name of the tab itself, and -1 for what is not in the file
 * @param label what it was taken for, for messages
 */
public record Cell(String text, String tab, int row, int position, String label) {
  public static final int MAX_LENGTH = 200;

  public boolean isBlank() {
    return Amounts.isBlank(text);
  }

  public Cell withText(String other) {
    return new Cell(other, tab, row, position, label);
  }

  /** Like "cell D7 (startDate)". */
  public String where() {
    return row < 0
        ? "the " + label + " that was stated"
        : row == 0
            ? "tab " + Messages.quote(text)
            : inTab(tab, "cell " + Tab.letters(position) + row + " (" + Messages.line(label) + ")");
  }

  /** A place, with its tab if the file has several. */
  public static String inTab(String tab, String place) {
    return tab.isEmpty() ? place : "tab " + Messages.quote(tab) + ", " + place;
  }

  /**
   * Reads the text.
   *
   * @throws SheetFault if the parser throws IllegalArgumentException
   */
  public <T> T read(Function<String, T> parser) {
    if (text.length() > MAX_LENGTH) {
      throw fault(
          "the cell is over "
              + MAX_LENGTH
              + " characters; check for a quotation mark that is not closed");
    }
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException unreadable) {
      throw fault(String.valueOf(unreadable.getMessage()));
    }
  }

  public SheetFault fault(String causeAndRemedy) {
    return new SheetFault(where() + ": " + causeAndRemedy);
  }

  /** A row's own filled cells. */
  public static List<Cell> filledIn(Tab tab, String name, Sheet.Row row) {
    return IntStream.range(0, row.cells().size())
        .filter(
            position ->
                !row.cell(position).isEmpty()
                    && !tab.markup().mergedDown().contains(new Tab.Place(row.number(), position)))
        .mapToObj(position -> new Cell(row.cell(position), name, row.number(), position, ""))
        .toList();
  }

  /** "Length (sec)" less its brackets. */
  public static String withoutRemark(String text) {
    int bracket = text.indexOf('(');
    return bracket > 0 ? text.substring(0, bracket) : text;
  }
}
