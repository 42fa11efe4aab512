package io.spotwatch.audit.order;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.ledger.Shelves;
import java.io.IOException;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Remembers, in the data folder, what people said that headers mean, for the next sheet with the
 * same headers.
 */
public final class ColumnMappings {
  private static final int MAX_LAYOUTS = 500;

  /** The fields of some headers, among all the headers of one layout. */
  private record Mapping(List<String> headers, Map<String, String> columns) {
    boolean isFor(Order order) {
      return keys(headers).equals(keys(order.layout()));
    }
  }

  /** An order, and the whole mapping under which it was read. */
  public record Mapped(Order order, Map<String, Field> columns) {}

  private final Shelves shelves;

  public ColumnMappings(Shelves shelves) {
    this.shelves = shelves;
  }

  /**
   * Reads pairs like "Air Time=time".
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Map<String, Field> parse(Collection<String> pairs) {
    Map<String, Field> columns = new LinkedHashMap<>();
    for (String pair : pairs) {
      int equals = pair.lastIndexOf('=');
      if (equals < 1) {
        throw new IllegalArgumentException(
            Messages.quote(pair) + " is not a mapping; write it like \"Air Time=time\"");
      }
      String header = pair.substring(0, equals).strip();
      Field field = Field.named(pair.substring(equals + 1).strip());
      if (field == Field.BOUGHT && !header.startsWith(RowStatus.HEADER_PREFIX)) {
        throw new IllegalArgumentException(
            "only a status is bought; write it like \"status: Hold=bought\"");
      }
      columns.put(header, field);
    }
    return columns;
  }

  public static List<String> format(Map<String, Field> columns) {
    return columns.entrySet().stream()
        .map(column -> column.getKey() + "=" + column.getValue())
        .toList();
  }

  /**
   * Reads a sheet under the context's mapping alone.
   *
   * @throws InputException if the mapping names a header that the sheet lacks
   */
  public static Order readAsGiven(String name, byte[] content, ReadingContext context) {
    Order order = OrderSheet.read(name, content, context);
    List<String> headers = order.columns().stream().map(Order.ColumnUse::header).toList();
    for (String header : context.columns().keySet()) {
      if (headers.stream().noneMatch(known -> ReadingContext.sameHeader(known, header))) {
        throw new InputException(
            name
                + ": "
                + Nearest.unknown("header", header, headers)
                + "; correct "
                + context.options().column());
      }
    }
    return order;
  }

  /**
   * Reads a sheet under the context's mapping, and for its other headers, under the one remembered.
   */
  public Mapped read(String name, byte[] content, ReadingContext context) {
    Order first = readAsGiven(name, content, context);
    Map<String, Field> recalled = new LinkedHashMap<>();
    shelves.read(Shelves.Table.COLUMN_MAPPINGS, Mapping.class).values().stream()
        .filter(mapping -> mapping.isFor(first))
        .flatMap(mapping -> mapping.columns.entrySet().stream())
        .filter(column -> context.mapped(column.getKey()).isEmpty())
        .map(column -> Map.entry(column.getKey(), Field.named(column.getValue())))
        .filter(
            column ->
                column.getValue() == Field.IGNORE
                    || column.getKey().startsWith(RowStatus.HEADER_PREFIX)
                    || !context.columns().containsValue(column.getValue()))
        .forEach(column -> recalled.put(column.getKey(), column.getValue()));
    if (recalled.isEmpty()) {
      return new Mapped(first, context.columns());
    }
    String note =
        "as for an earlier sheet with these headers, columns were mapped: "
            + String.join(", ", format(recalled));
    recalled.putAll(context.columns());
    Order order = OrderSheet.read(name, content, context.withColumns(recalled));
    return new Mapped(
        new Order(
            order.lines(),
            order.columns(),
            Stream.concat(Stream.of(note), order.notes().stream()).toList(),
            order.fault()),
        recalled);
  }

  public void remember(Mapped sheet) throws IOException {
    Map<String, String> columns = new LinkedHashMap<>();
    sheet.columns.forEach((header, field) -> columns.put(header, field.toString()));
    shelves.change(
        Shelves.Table.COLUMN_MAPPINGS,
        Mapping.class,
        all -> {
          all.values().removeIf(mapping -> mapping.isFor(sheet.order));
          all.put(UUID.randomUUID().toString(), new Mapping(sheet.order.layout(), columns));
          if (all.size() > MAX_LAYOUTS) {
            all.remove(all.keySet().iterator().next());
          }
        });
  }

  private static Set<String> keys(List<String> headers) {
    return headers.stream().map(Field::key).collect(Collectors.toSet());
  }
}
