package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.ledger.OrderSheets;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Orders as the ledger keeps them, so that no later way of reading sheets changes what was bought.
 */
final class StoredOrders {

  /** About what a line takes in memory, while it is judged, for each character of its JSON. */
  private static final int BYTES_PER_CHARACTER = 3;

  /**
   * All of an order but its lines. Those that revisions have {@code dropped} are kept while they
   * have overrides.
   */
  record Summary(
      List<Reading.ColumnUse> columns,
      List<String> notes,
      @Nullable String fault,
      List<Records.Purchase> purchases,
      @Nullable List<OrderLine> dropped) {}

  private StoredOrders() {}

  /** The notes on unknown names are left out, since those may come to be known. */
  static String summaryOf(Order order, List<OrderLine> dropped, KnownNames names) {
    List<String> notes = new ArrayList<>(order.notes());
    notes.removeAll(order.unknownAmong(names).collect(Collectors.toSet()));
    return StoredJson.write(
        new Summary(
            order.reading().columns(),
            notes,
            order.fault(),
            Records.purchases(order.lines()).toList(),
            dropped));
  }

  static List<OrderSheets.Line> linesOf(List<OrderLine> lines) {
    return lines.stream()
        .map(
            line -> {
              String json = StoredJson.write(line);
              Allowance.reserve(json.length());
              return new OrderSheets.Line(
                  line.channel(),
                  line.schedule().startDate(),
                  line.schedule().endDate(),
                  StoredJson.write(Records.Purchase.of(line)),
                  json);
            })
        .toList();
  }

  static Summary summary(OrderSheets.Kept kept) {
    return StoredJson.read(Objects.requireNonNull(kept.summaryJson()), Summary.class);
  }

  static Records.Purchase purchase(String json) {
    return StoredJson.read(json, Records.Purchase.class);
  }

  static OrderLine line(String json) {
    Allowance.reserve((long) BYTES_PER_CHARACTER * json.length());
    return StoredJson.read(json, OrderLine.class);
  }
}
