package io.spotwatch.audit.order;

import io.spotwatch.base.sheet.Formulas;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.base.sheet.Tab;
import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Decides what each column of a table means, from its header and its cells together. */
final class ColumnRoles {
  /** Fields whose cells can hardly be anything else, so that they need no header. */
  private static final List<Field> KNOWN_BY_CELLS =
      List.of(Field.CHANNEL, Field.CREATIVE, Field.TIME_ZONE);

  /** Why a column may be a field, best first. */
  private enum Evidence {
    MAPPED,
    NAME_AND_CELLS,
    HINT_AND_CELLS,
    NAME,
    CELLS
  }

  private record Claim(int position, Field field, Evidence evidence, int rank) {}

  private final ReadingContext context;
  private final List<Column> columns = new ArrayList<>();

  private ColumnRoles(ReadingContext context) {
    this.context = context;
  }

  static List<Column> of(List<Sheet.Row> header, List<Sheet.Row> body, ReadingContext context) {
    // Headings and footnotes say nothing about the column that they happen to stand in.
    List<Sheet.Row> rows =
        IntStream.range(0, body.size())
            .filter(
                index -> !WeekRows.isOne(body.get(index)) && !WeekRows.isTheirHeader(body, index))
            .mapToObj(body::get)
            .filter(
                row -> row.cells().stream().filter(cell -> !cell.isEmpty()).limit(2).count() > 1)
            .toList();
    int width =
        Stream.concat(header.stream(), rows.stream())
            .mapToInt(row -> row.cells().size())
            .max()
            .orElse(0);
    ColumnRoles roles = new ColumnRoles(context);
    GridHeaders grid = new GridHeaders(header, width);
    List<Claim> claims = new ArrayList<>();
    for (int position = 0; position < width; position++) {
      int at = position;
      List<String> parts =
          header.stream()
              .map(row -> row.cell(at))
              .filter(part -> !part.isEmpty())
              .distinct()
              .toList();
      String name =
          parts.isEmpty()
              ? "column " + Tab.letters(at)
              : String.join(" ", parts).replaceAll("\\s+", " ");
      List<String> cells = rows.stream().map(row -> Formulas.unescape(row.cell(at))).toList();
      Column plain = new Column(at, name, null, null, null, false, cells);
      Optional<Field> mapped = context.mapped(name);
      Column column = mapped.isPresent() ? plain : grid.place(plain);
      roles.columns.add(column);
      mapped.ifPresent(field -> claims.add(new Claim(at, field, Evidence.MAPPED, 0)));
      if (mapped.isEmpty() && column.isUnread() && isWindowOfCounts(column, context)) {
        roles.columns.set(at, new Column(at, name, null, null, null, true, cells));
      } else if (mapped.isEmpty() && column.isUnread()) {
        claims.addAll(roles.claims(column, parts));
      }
    }
    roles.settle(claims);
    return List.copyOf(roles.columns);
  }

  /** "Length (sec)" less its brackets. */
  static String withoutRemark(String header) {
    int bracket = header.indexOf('(');
    return bracket > 0 ? header.substring(0, bracket) : header;
  }

  /** A column headed like "6a-10a" or "Morning", with counts under it. */
  private static boolean isWindowOfCounts(Column column, ReadingContext context) {
    return column.header().length() > 2
        && Shape.WINDOW.fits(column.header(), context)
        && Shape.COUNT.fitsMost(column.cells(), context)
        && !Field.isBesideTheBuy(column.header())
        && !column.header().matches("(?i)all|any|\\p{L}* ?[1-9]\\d ?- ?\\d\\d");
  }

  private List<Claim> claims(Column column, List<String> parts) {
    List<String> spellings =
        new ArrayList<>(List.of(String.join("", parts), withoutRemark(String.join("", parts))));
    if (parts.size() > 1) {
      spellings.addAll(List.of(parts.get(parts.size() - 1), parts.get(0)));
    }
    // "Jours / Days" says the same in two languages.
    if (column.header().contains(" / ")) {
      spellings.addAll(List.of(column.header().split(" / ")));
    }
    List<String> keys = spellings.stream().map(Field::key).distinct().toList();
    boolean isBeside = Field.isBesideTheBuy(column.header());
    List<Claim> claims = new ArrayList<>();
    for (Field field : Field.values()) {
      for (int spelling = 0; spelling < keys.size(); spelling++) {
        int name = field.nameRank(keys.get(spelling));
        int hint =
            isBeside || keys.get(spelling).matches("no[tn]?(?!of)\\D.*")
                ? -1
                : field.hintRank(keys.get(spelling));
        boolean fits = (name >= 0 || hint >= 0) && fits(field, column);
        if (name >= 0 || fits) {
          Evidence evidence =
              name < 0 ? Evidence.HINT_AND_CELLS : fits ? Evidence.NAME_AND_CELLS : Evidence.NAME;
          claims.add(
              new Claim(
                  column.position(), field, evidence, 100 * spelling + (name < 0 ? hint : name)));
        }
      }
    }
    KNOWN_BY_CELLS.stream()
        .filter(field -> fits(field, column))
        .forEach(field -> claims.add(new Claim(column.position(), field, Evidence.CELLS, 0)));
    return claims;
  }

  private boolean fits(Field field, Column column) {
    return field.shape().fitsMost(column.cells(), context);
  }

  private void settle(List<Claim> claims) {
    Set<Field> taken = EnumSet.noneOf(Field.class);
    claims.sort(Comparator.comparing(Claim::evidence).thenComparingInt(Claim::rank));
    List<Claim> totals = claims.stream().filter(claim -> isBareTotal(claim, claims)).toList();
    for (Claim claim : claims) {
      if (!totals.contains(claim)) {
        give(claim.position, claim.field, taken);
      }
    }
    totals.forEach(
        claim ->
            give(
                claim.position,
                isMoney(columns.get(claim.position), taken) ? Field.COST : Field.FLIGHT_COUNT,
                taken));
  }

  private void give(int position, Field field, Set<Field> taken) {
    if (columns.get(position).isUnread() && (field == Field.IGNORE || taken.add(field))) {
      columns.set(position, columns.get(position).as(field));
    }
  }

  /** A header like "Total" may be of units or of money. */
  private static boolean isBareTotal(Claim claim, List<Claim> claims) {
    return claim.evidence == Evidence.HINT_AND_CELLS
        && Stream.of(Field.COST, Field.FLIGHT_COUNT)
            .allMatch(
                field ->
                    claims.stream()
                        .anyMatch(
                            other ->
                                other.position == claim.position
                                    && other.field == field
                                    && other.evidence == claim.evidence));
  }

  private boolean isMoney(Column total, Set<Field> taken) {
    if (taken.contains(Field.FLIGHT_COUNT) || taken.contains(Field.COST)) {
      return !taken.contains(Field.COST);
    }
    return columns.stream()
        .filter(column -> column.field() == Field.RATE)
        .anyMatch(
            rate ->
                IntStream.range(0, total.cells().size())
                    .filter(
                        row ->
                            Shape.MONEY.fits(rate.cells().get(row), context)
                                && Shape.MONEY.fits(total.cells().get(row), context))
                    .allMatch(
                        row -> {
                          BigDecimal amount = Amounts.money(total.cells().get(row));
                          BigDecimal price = Amounts.money(rate.cells().get(row));
                          return amount.signum() == 0
                              || (price.signum() > 0 && amount.remainder(price).signum() == 0);
                        }));
  }
}
