package io.spotwatch.audit.log.read;

import io.spotwatch.audit.cell.Amounts;
import io.spotwatch.audit.cell.Cell;
import io.spotwatch.audit.log.Spot;
import io.spotwatch.audit.table.Field;
import io.spotwatch.audit.table.MappedRow;
import io.spotwatch.audit.table.MappedTable;
import io.spotwatch.audit.table.Mapping;
import io.spotwatch.audit.table.Shape;
import io.spotwatch.base.sheet.Sheet;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** The spots of one table with their money: it takes credits off, and checks the totals. */
final class Billing {
  private static final Pattern NEGATIVE =
      Pattern.compile("(?i)^(\\p{Sc}? ?)(?:[-−](.*\\d.*)|\\((.*\\d.*)\\)|(.*\\d) ?(?:-|cr))$");
  private static final BigDecimal ROUNDING = new BigDecimal("0.5");

  private record Credit(MappedRow row, Spot spot, BigDecimal amount) {}

  private final MappedTable table;
  private final Mapping mapping;
  private final List<Spot> spots = new ArrayList<>();
  private final List<Credit> credits = new ArrayList<>();

  /** What all rows up to each come to. */
  private final TreeMap<Integer, BigDecimal> sums = new TreeMap<>(Map.of(-1, BigDecimal.ZERO));

  Billing(MappedTable table, Mapping mapping) {
    this.table = table;
    this.mapping = mapping;
  }

  /** Of each of a row's spots. It is below zero if the row is a credit. */
  static @Nullable BigDecimal rate(MappedRow row, int spots) {
    return row.readIfAble(Field.RATE, Billing::signed)
        .or(
            () ->
                row.readIfAble(Field.COST, Billing::signed)
                    .map(cost -> cost.divide(BigDecimal.valueOf(spots), MathContext.DECIMAL64)))
        .orElse(null);
  }

  void add(MappedRow row, Spot spot) {
    BigDecimal rate = Objects.requireNonNullElse(spot.rate(), BigDecimal.ZERO);
    sums.put(row.row().number(), rate.add(sums.lastEntry().getValue()));
    if (rate.signum() < 0) {
      credits.add(new Credit(row, spot, rate.negate()));
      return;
    }
    Optional<Boolean> isMarked = row.read(Field.CREDIT, Amounts::mark).orElse(Optional.of(false));
    BigDecimal credit =
        isMarked.isPresent()
            ? BigDecimal.ZERO
            : row.read(Field.CREDIT, Billing::signed).orElseThrow().abs();
    Spot left = isMarked.orElse(false) ? null : credit.signum() == 0 ? spot : less(spot, credit);
    if (left == null) {
      row.note("credited, and left out");
    } else {
      spots.add(left);
    }
  }

  /** Those that are still billed, in order. */
  List<Spot> settle() {
    checkTotals();
    Map<List<Object>, List<Integer>> places =
        credits.isEmpty()
            ? Map.of()
            : IntStream.range(0, spots.size())
                .boxed()
                .collect(Collectors.groupingBy(at -> identity(spots.get(at))));
    BitSet cancelled = new BitSet();
    for (Credit credit : credits) {
      places.getOrDefault(identity(credit.spot), List.of()).stream()
          .filter(at -> !cancelled.get(at))
          .reduce((earlier, later) -> later)
          .ifPresentOrElse(
              at -> {
                credit.row.note("a credit, which was taken off its spot");
                Optional.ofNullable(less(spots.get(at), credit.amount))
                    .ifPresentOrElse(left -> spots.set(at, left), () -> cancelled.set(at));
              },
              () -> credit.row.note("a credit for no spot of this log, and left out"));
    }
    return IntStream.range(0, spots.size())
        .filter(at -> !cancelled.get(at))
        .mapToObj(spots::get)
        .toList();
  }

  /** The same for two rows about one spot. */
  static List<Object> identity(Spot spot) {
    return List.of(spot.channel(), spot.time(), String.valueOf(spot.adName()));
  }

  /** Null if nothing is left to pay. */
  private static @Nullable Spot less(Spot spot, BigDecimal credit) {
    BigDecimal rate = spot.rate();
    return rate == null || rate.compareTo(credit) <= 0
        ? null
        : new Spot(
            spot.source(),
            spot.channel(),
            spot.time(),
            spot.hasCalendarDate(),
            spot.zone(),
            spot.hasOwnZone(),
            spot.creative(),
            spot.cart(),
            spot.advertiser(),
            spot.lengthSeconds(),
            rate.subtract(credit));
  }

  /** A total is of the rows since an earlier one, or of all. */
  private void checkTotals() {
    Field summed =
        table.column(Field.COST).isPresent() && table.column(Field.RATE).isEmpty()
            ? Field.COST
            : Field.RATE;
    NavigableSet<BigDecimal> earlier = new TreeSet<>(Set.of(BigDecimal.ZERO));
    BigDecimal before = BigDecimal.ZERO;
    for (Sheet.Row row : table.totals()) {
      Cell total = table.cell(row, summed);
      if (Shape.MONEY.fits(total.text(), mapping.context)) {
        BigDecimal stated = Amounts.money(total.text());
        BigDecimal sum = sums.floorEntry(row.number()).getValue();
        BigDecimal start = sum.subtract(stated);
        // Rows under a total that add no spot, like a commission, are not totals of spots.
        if (sum.compareTo(before) != 0
            && earlier.subSet(start.subtract(ROUNDING), start.add(ROUNDING)).isEmpty()) {
          mapping.notes.add(
              table.where(row.number())
                  + ": the total is "
                  + total.text()
                  + ", but the spots come to "
                  + sum.subtract(before).toPlainString());
        }
        earlier.add(sum);
        before = sum;
      }
    }
  }

  private static BigDecimal signed(String text) {
    java.util.regex.Matcher negative = NEGATIVE.matcher(text);
    return negative.matches()
        ? Amounts.money(negative.replaceFirst("$2$3$4")).negate()
        : Amounts.money(text);
  }
}
