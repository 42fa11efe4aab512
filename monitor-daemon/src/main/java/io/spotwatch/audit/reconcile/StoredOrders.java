package io.spotwatch.audit.reconcile;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.SerializationFeature;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.datatype.jsr310.JavaTimeModule;
import io.spotwatch.audit.order.KnownNames;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.ledger.OrderSheets;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Orders as the ledger keeps them, so that no later way of reading sheets changes what was bought.
 */
final class StoredOrders {
  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .addModule(new JavaTimeModule())
          .disable(
              SerializationFeature.WRITE_DATES_AS_TIMESTAMPS,
              SerializationFeature.WRITE_DURATIONS_AS_TIMESTAMPS)
          .disable(MapperFeature.AUTO_DETECT_IS_GETTERS)
          .build();

  /** About what a line takes in memory, while it is judged, for each character of its JSON. */
  private static final int BYTES_PER_CHARACTER = 3;

  /**
   * All of an order but its lines. Those that revisions have {@code dropped} are kept while they
   * have overrides.
   */
  record Summary(
      List<Order.ColumnUse> columns,
      List<String> notes,
      @Nullable String fault,
      List<Records.Purchase> purchases,
      @Nullable List<OrderLine> dropped) {}

  private StoredOrders() {}

  /** The notes on unknown names are left out, since those may come to be known. */
  static String summaryOf(Order order, List<OrderLine> dropped, KnownNames names) {
    List<String> notes = new ArrayList<>(order.notes());
    notes.removeAll(names.unknownIn(order.lines()).collect(Collectors.toSet()));
    return write(
        new Summary(
            order.columns(),
            notes,
            order.fault(),
            Records.purchases(order.lines()).toList(),
            dropped));
  }

  static List<OrderSheets.Line> linesOf(List<OrderLine> lines) {
    return lines.stream()
        .map(
            line -> {
              String json = write(line);
              Allowance.reserve(json.length());
              return new OrderSheets.Line(
                  line.channel(),
                  line.schedule().startDate(),
                  line.schedule().endDate(),
                  write(Records.Purchase.of(line)),
                  json);
            })
        .toList();
  }

  static Summary summary(OrderSheets.Kept kept) {
    return read(Objects.requireNonNull(kept.summaryJson()), Summary.class);
  }

  static Records.Purchase purchase(String json) {
    return read(json, Records.Purchase.class);
  }

  static OrderLine line(String json) {
    Allowance.reserve((long) BYTES_PER_CHARACTER * json.length());
    return read(json, OrderLine.class);
  }

  private static String write(Object value) {
    try {
      return MAPPER.writeValueAsString(value);
    } catch (JsonProcessingException impossible) {
      throw new IllegalStateException(impossible);
    }
  }

  private static <T> T read(String json, Class<T> type) {
    try {
      return MAPPER.readValue(json, type);
    } catch (JsonProcessingException damaged) {
      throw new UncheckedIOException(
          new IOException(
              "a stored order is damaged; restore the database from a backup", damaged));
    }
  }
}
