package io.spotwatch.audit.order;

import io.spotwatch.audit.cell.Window;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.Vocabulary;
import java.io.IOException;
import java.io.OutputStream;
import java.util.stream.Collectors;
import org.apache.commons.io.function.IOConsumer;

/** Shows an order as it was understood, before it is judged. */
public final class OrderPreview {
  private OrderPreview() {}

  /** CSV holds one table, so it gets just the lines. */
  public static void write(Order order, OutputStream out, DocumentFormat format)
      throws IOException {
    write(order, out, format, document -> {});
  }

  /** The same, with {@code more} tables where the format has room for them. */
  public static void write(
      Order order, OutputStream out, DocumentFormat format, IOConsumer<Document> more)
      throws IOException {
    long units = order.lines().stream().mapToLong(line -> line.schedule().units()).sum();
    try (Document document =
        format.open(
            out,
            "Order",
            order.lines().size()
                + (order.lines().size() == 1 ? " line, " : " lines, ")
                + units
                + " units")) {
      lineColumns().write(document, "lines", "Lines", order.lines());
      order.reading().write(document, format, Vocabulary.ORDER, more);
    }
  }

  static Columns<OrderLine> lineColumns() {
    return new Columns<OrderLine>()
        .add("line", OrderLine::line)
        .add("channel", OrderLine::channel)
        .add(
            "creative",
            line ->
                line.creatives().stream()
                    .map(
                        ad ->
                            ad.id()
                                + (ad.sharePercent() == null
                                    ? ""
                                    : " (" + Math.round(ad.sharePercent()) + "%)"))
                    .collect(Collectors.joining(", ")))
        .add("advertiser", OrderLine::advertiser)
        .add(
            "lengthSeconds",
            line -> line.length() == null ? null : line.length().toMillis() / 1000.0)
        .add("startDate", line -> line.schedule().startDate())
        .add("endDate", line -> line.schedule().endDate())
        .add("days", line -> line.schedule().describeDays())
        .add(
            "window",
            line -> line.windows().stream().map(Window::toString).collect(Collectors.joining(", ")))
        .add("timeZone", line -> line.zone().getId())
        .add("count", line -> line.schedule().describeCounts())
        .add("units", line -> line.schedule().units())
        .add("rate", line -> line.valueOf(1))
        .add("value", line -> line.valueOf(line.schedule().units()));
  }
}
