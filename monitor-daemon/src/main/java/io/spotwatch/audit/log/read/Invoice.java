package io.spotwatch.audit.log.read;

import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;

/**
 * Makes a table of the 4A's electronic invoice. Its records begin with a code, and hold fields by
 * position: 22 is a station, 31 begins an invoice, 41 an order's line, 51 is a spot, and 34 the
 * invoice's total. Amounts are in cents.
 */
final class Invoice {
  private static final List<String> HEADERS =
      List.of(
          "channel",
          "band",
          "advertiser",
          "line",
          "date",
          "time",
          "length",
          "creative",
          "rate",
          "status",
          "invoice start",
          "invoice end");

  private Invoice() {}

  static List<Sheet.Row> rows(String name, String text, List<String> notes) {
    List<Sheet.Row> rows = new ArrayList<>(List.of(new Sheet.Row(0, HEADERS)));
    Sheet.Row station = new Sheet.Row(0, List.of());
    Sheet.Row invoice = station;
    Sheet.Row line = station;
    boolean isOpen = false;
    int number = 0;
    for (String record :
        (Iterable<String>) Pattern.compile("\\x15\\R?|\\R").splitAsStream(text)::iterator) {
      Allowance.checkpoint();
      Sheet.Row fields =
          new Sheet.Row(++number, List.of(record.replace("\u001a", "").split(";", -1)));
      switch (fields.cell(0)) {
        case "22" -> station = fields;
        case "31" -> {
          invoice = fields;
          line = new Sheet.Row(0, List.of());
          isOpen = true;
        }
        case "41" -> line = fields;
        case "51" -> {
          String rate = amount(fields.cell(7).isEmpty() ? line.cell(6) : fields.cell(7));
          String status =
              switch (fields.cell(1).toUpperCase(Locale.ROOT)) {
                case "Y", "" -> "aired";
                case "N" -> "not aired";
                default -> fields.cell(1);
              };
          rows.add(
              new Sheet.Row(
                  number,
                  List.of(
                      station.cell(1),
                      station.cell(3),
                      invoice.cell(3),
                      line.cell(1),
                      date(fields.cell(2)),
                      fields.cell(4).replaceFirst("^(\\d\\d)(\\d\\d)(\\d\\d)$", "$1:$2:$3"),
                      fields.cell(5),
                      fields.cell(6),
                      rate,
                      status,
                      date(invoice.cell(10)),
                      date(invoice.cell(11)))));
        }
        case "34" -> {
          rows.add(
              new Sheet.Row(
                  number, List.of("Total", "", "", "", "", "", "", "", amount(fields.cell(2)))));
          isOpen = false;
        }
        default -> {
          if (!fields.isEmpty() && !fields.cell(0).matches("\\d\\d")) {
            throw new InputException(
                name
                    + ", row "
                    + number
                    + ": "
                    + Messages.quote(record)
                    + " does not begin with a record's code; ask the station to send the invoice again");
          }
        }
      }
    }
    if (isOpen) {
      notes.add("the last invoice has no total, so the file may have been cut short");
    }
    return rows;
  }

  private static String date(String written) {
    return written.replaceFirst("^(\\d\\d)(\\d\\d)(\\d\\d)$", "20$1-$2-$3");
  }

  private static String amount(String cents) {
    return cents.matches("-?\\d{1,15}|\\d{1,15}-")
        ? (cents.contains("-") ? "-" : "")
            + new BigDecimal(cents.replace("-", "")).movePointLeft(2).toPlainString()
        : cents;
  }
}
