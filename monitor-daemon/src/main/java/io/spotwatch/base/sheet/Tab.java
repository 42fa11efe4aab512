package io.spotwatch.base.sheet;

import java.util.List;
import java.util.Set;

/**
 * The filled rows of one worksheet, or of a text file.
 *
 * @param number from 1
 * @param name empty for a text file
 * @param rows a cell that is merged downwards is repeated in each of its rows
 */
public record Tab(
    int number, String name, boolean hidden, char separator, List<Sheet.Row> rows, Markup markup) {
  /** A cell, by its row's number and its position from 0. */
  public record Place(int row, int position) {}

  /**
   * What a worksheet says by its looks.
   *
   * @param struckRows those in which most cells are struck through
   * @param mergedDown cells that belong to the one above
   * @param mergedAcross cells that belong to the one on their left
   */
  public record Markup(
      Set<Integer> hiddenRows,
      Set<Integer> struckRows,
      Set<Place> struckCells,
      Set<Integer> hiddenPositions,
      Set<Place> mergedDown,
      Set<Place> mergedAcross) {
    static final Markup NONE =
        new Markup(Set.of(), Set.of(), Set.of(), Set.of(), Set.of(), Set.of());
  }

  /** A column's letters, as a spreadsheet shows them. */
  public static String letters(int position) {
    return (position < 26 ? "" : letters(position / 26 - 1))
        + Character.toString('A' + position % 26);
  }

  /** A table that a program has made of a file in some other form. */
  public static Tab of(List<Sheet.Row> rows) {
    return new Tab(1, "", false, ',', rows, Markup.NONE);
  }

  public Tab withRows(List<Sheet.Row> others) {
    return new Tab(number, name, hidden, separator, others, markup);
  }
}
