package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import org.dhatim.fastexcel.Workbook;

/** Reads order sheets as on 24 December 2026, with two stations and three ads known. */
public final class Orders {
  public static final KnownNames NAMES =
      new KnownNames(
          Set.of("WXAA-FM", "KXBB-FM"), Set.of("AD100", "AD200", "AD300"), Set.of("Acme"));

  private Orders() {}

  public static ReadingContext context(
      ReportSettings settings, KnownNames names, Dates.Order order, String... answers) {
    return new ReadingContext(
        Vocabulary.ORDER,
        new Conventions(settings.zone(), order, null),
        settings,
        names,
        Answers.parse(Vocabulary.ORDER, List.of(answers), List.of()),
        LocalDate.of(2026, 12, 24),
        ReadingContext.OptionNames.COMMAND_LINE,
        false);
  }

  public static Order read(byte[] content) {
    return Orders.read("orders", content, context(ReportSettings.DEFAULT, NAMES, null));
  }

  public static Order read(String name, byte[] content, ReadingContext context) {
    return OrderSheet.read(OrderSheet.open(name, content, context));
  }

  public static Order read(String text) {
    return read(text.getBytes(UTF_8));
  }

  /** An xlsx file with whatever {@code content} puts into it. */
  public static byte[] workbook(Consumer<Workbook> content) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    try (Workbook workbook = new Workbook(out, "test", "1.0")) {
      content.accept(workbook);
    }
    return out.toByteArray();
  }

  /** Adds a tab with rows whose cells are separated by bars. */
  public static org.dhatim.fastexcel.Worksheet tab(Workbook workbook, String name, String... rows) {
    org.dhatim.fastexcel.Worksheet sheet = workbook.newWorksheet(name);
    for (int row = 0; row < rows.length; row++) {
      String[] cells = rows[row].split("\\|", -1);
      for (int column = 0; column < cells.length; column++) {
        if (cells[column].matches("[1-9]\\d*|0")) {
          sheet.value(row, column, Long.valueOf(cells[column]));
        } else if (cells[column].matches("\\d{4}-\\d\\d-\\d\\d")) {
          sheet.value(row, column, LocalDate.parse(cells[column]));
          sheet.style(row, column).format("m/d/yy").set();
        } else if (!cells[column].isEmpty()) {
          sheet.value(row, column, cells[column]);
        }
      }
    }
    return sheet;
  }
}
