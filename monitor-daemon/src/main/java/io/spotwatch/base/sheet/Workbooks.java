package io.spotwatch.base.sheet;

import io.spotwatch.base.concurrent.OverBudgetException;
import io.spotwatch.base.io.InputException;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.math.BigDecimal;
import java.math.MathContext;
import java.nio.charset.Charset;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.ToIntFunction;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.xml.stream.XMLStreamException;
import org.apache.commons.compress.archivers.zip.ZipFile;
import org.dhatim.fastexcel.reader.Cell;
import org.dhatim.fastexcel.reader.ReadableWorkbook;
import org.dhatim.fastexcel.reader.ReadingOptions;
import org.dhatim.fastexcel.reader.Row;
import org.dhatim.fastexcel.reader.SheetVisibility;
import org.jspecify.annotations.Nullable;

/** Reads the tabs of CSV or xlsx, whichever the content is. */
public final class Workbooks {
  /** As many as a spreadsheet shows; the rest are noise from binary fractions. */
  private static final int SIGNIFICANT_DIGITS = 15;

  private static final Pattern FORMAT_LITERALS = Pattern.compile("\"[^\"]*\"|\\[[^hH\\]]*]|\\\\.");
  private static final Pattern MOMENT_FORMAT = Pattern.compile("[ydh]|mm");

  private Workbooks() {}

  /**
   * Reads every tab, hidden or not.
   *
   * @param knownHeaders how many of a row's cells are headers that the caller knows
   * @param notes is told what had to be guessed
   */
  public static List<Tab> read(
      String name,
      byte[] content,
      @Nullable Charset codePage,
      ToIntFunction<Sheet.Row> knownHeaders,
      Consumer<String> notes) {
    String head = HexFormat.of().formatHex(content, 0, Math.min(4, content.length));
    if (head.equals("d0cf11e0")) {
      throw new InputException(
          name
              + ": this is an old .xls file or has a password; save it as xlsx or CSV, with no password");
    }
    RowLimits limits = new RowLimits(name);
    if (!head.equals("504b0304")) {
      return List.of(
          DelimitedText.read(name, content, codePage, knownHeaders, limits::admit, notes));
    }
    try (ZipFile zip = ZipFile.builder().setByteArray(content).get()) {
      PartLimits.check(name, zip);
      try (ReadableWorkbook workbook =
          new ReadableWorkbook(new ByteArrayInputStream(content), new ReadingOptions(true, true))) {
        MarkupReader markups = new MarkupReader(zip);
        if (markups.hasComments()) {
          notes.accept("the comments on its cells were not read");
        }
        List<Tab> tabs = new ArrayList<>();
        for (org.dhatim.fastexcel.reader.Sheet sheet : workbook.getSheets().toList()) {
          if (tabs.size() == RowLimits.MAX_TABS) {
            throw limits.tooLarge();
          }
          List<Sheet.Row> rows = rows(sheet, limits);
          Tab.Markup markup = rows.isEmpty() ? Tab.Markup.NONE : markups.of(sheet.getName());
          tabs.add(
              new Tab(
                  tabs.size() + 1,
                  sheet.getName(),
                  sheet.getVisibility() != SheetVisibility.VISIBLE,
                  ',',
                  withMerged(rows, markup),
                  markup));
        }
        return tabs;
      }
    } catch (InputException | OverBudgetException explained) {
      throw explained;
    } catch (IOException | XMLStreamException | RuntimeException damaged) {
      throw new InputException(
          name + ": this is not a readable xlsx workbook; save it again as xlsx or CSV", damaged);
    }
  }

  /** The filled rows. */
  private static List<Sheet.Row> rows(org.dhatim.fastexcel.reader.Sheet sheet, RowLimits limits)
      throws IOException {
    try (Stream<Row> rows = sheet.openStream()) {
      return rows.map(
              row ->
                  limits.admit(
                      new Sheet.Row(row.getRowNum(), row.stream().map(Workbooks::text).toList())))
          .filter(row -> !row.isEmpty())
          .toList();
    }
  }

  private static List<Sheet.Row> withMerged(List<Sheet.Row> rows, Tab.Markup markup) {
    Map<Integer, List<Integer>> positionsByRow =
        markup.mergedDown().stream()
            .collect(
                Collectors.groupingBy(
                    Tab.Place::row, Collectors.mapping(Tab.Place::position, Collectors.toList())));
    List<Sheet.Row> filled = new ArrayList<>();
    for (Sheet.Row row : rows) {
      List<String> cells = new ArrayList<>(row.cells());
      for (int position : positionsByRow.getOrDefault(row.number(), List.of())) {
        cells.addAll(Collections.nCopies(Math.max(0, position + 1 - cells.size()), ""));
        Sheet.Row above = filled.isEmpty() ? row : filled.get(filled.size() - 1);
        boolean reachesAbove =
            IntStream.range(above.number() + 1, row.number())
                .allMatch(number -> markup.mergedDown().contains(new Tab.Place(number, position)));
        cells.set(position, reachesAbove ? above.cell(position) : "");
      }
      filled.add(new Sheet.Row(row.number(), cells));
    }
    return filled;
  }

  /** A cell as text that can be read only one way. */
  private static String text(@Nullable Cell cell) {
    if (cell == null) {
      return "";
    }
    if (!(cell.getValue() instanceof BigDecimal number)) {
      // A program that writes formulas may leave out their results, and those cells are not empty.
      boolean isUncomputed =
          cell.getFormula() != null
              && cell.getText().isEmpty()
              && !cell.getFormula().contains("\"\"");
      return isUncomputed ? "=" + cell.getFormula() : cell.getText();
    }
    int id = Objects.requireNonNullElse(cell.getDataFormatId(), 0);
    String pattern =
        FORMAT_LITERALS
            .matcher(Objects.requireNonNullElse(cell.getDataFormatString(), ""))
            .replaceAll("")
            .toLowerCase(Locale.ROOT);
    boolean isMoment =
        (id >= 14 && id <= 22) || (id >= 45 && id <= 47) || MOMENT_FORMAT.matcher(pattern).find();
    if (isMoment && number.doubleValue() >= 2) {
      LocalDateTime moment = cell.asDate().plusNanos(500_000_000).withNano(0);
      // A time that the cell does not show is not what its writer meant.
      boolean showsTime = id == 22 || pattern.contains("h");
      return showsTime && !moment.toLocalTime().equals(LocalTime.MIDNIGHT)
          ? moment.toLocalDate() + " " + moment.toLocalTime()
          : moment.toLocalDate().toString();
    }
    if (isMoment) {
      Duration time = Duration.ofSeconds(Math.round(number.doubleValue() * 86_400));
      return String.format(
          Locale.ROOT,
          "%02d:%02d:%02d",
          time.toHours(),
          time.toMinutesPart(),
          time.toSecondsPart());
    }
    if ((id == 9 || id == 10 || pattern.contains("%")) && Math.abs(number.scale()) <= 30) {
      return number.movePointRight(2).stripTrailingZeros().toPlainString() + "%";
    }
    if (Math.abs(number.scale()) > 30) {
      return number.toString();
    }
    // Exactly three decimals would look like thousands.
    BigDecimal plain = number.round(new MathContext(SIGNIFICANT_DIGITS)).stripTrailingZeros();
    return plain.toPlainString() + (plain.scale() == 3 ? "0" : "");
  }
}
