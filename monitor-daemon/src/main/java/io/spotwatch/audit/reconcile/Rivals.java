package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Periods;
import java.time.Duration;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** The lines of other orders, which may claim the same airings as the one being judged. */
@FunctionalInterface
interface Rivals {
  Rivals NONE = (channel, period, wanted) -> List.of();

  /** {@code isEarlier} if its order has the first claim. */
  record Rival(OrderLine line, long orderSeq, boolean isEarlier) {}

  /** A line, and those of its slots that are judged. */
  record Claim(OrderLine line, List<OrderLine.Slot> slots) {}

  /**
   * Those on a channel whose days come near a period, in order of their claims. Each is the same
   * object every time.
   */
  List<Rival> near(String channel, Periods.Period period, Predicate<Records.Purchase> wanted);

  /**
   * An order's lines on a channel, among all that must be judged with them for every order to get
   * the same answer: the slots that overlap its days, those that overlap these, and so on.
   */
  default List<Claim> claims(
      String channel,
      List<OrderLine> own,
      Periods days,
      Predicate<Records.Purchase> competes,
      ReportSettings settings) {
    IdentityHashMap<OrderLine, List<OrderLine.Slot>> slots = new IdentityHashMap<>();
    own.forEach(line -> slots.put(line, line.slots(settings)));
    Periods.Period reach = days.extent();
    List<Rival> rivals;
    Periods.Period before;
    do {
      before = reach;
      rivals = near(channel, reach, competes);
      rivals.forEach(rival -> slots.computeIfAbsent(rival.line, line -> line.slots(settings)));
      // Days that only touch do not overlap.
      Stream<Periods.Period> spans =
          slots.values().stream()
              .flatMap(List::stream)
              .map(slot -> slot.span().extent())
              .map(span -> new Periods.Period(span.from().plusMillis(1), span.to()));
      Periods.Period inside = new Periods.Period(reach.from().plusMillis(1), reach.to());
      Periods.Period joined =
          Periods.of(Stream.concat(spans, Stream.of(inside))).overlapping(inside).get(0);
      reach = new Periods.Period(joined.from().minusMillis(1), joined.to());
    } while (!reach.equals(before));
    Duration margin = settings.lateTolerance().plus(ChannelReconciler.EARLY);
    Periods.Period touched =
        new Periods.Period(reach.from().minus(margin), reach.to().plus(margin));
    return Stream.of(
            rivals.stream().filter(Rival::isEarlier).map(Rival::line),
            own.stream(),
            rivals.stream().filter(rival -> !rival.isEarlier).map(Rival::line))
        .flatMap(lines -> lines)
        .map(
            line ->
                new Claim(
                    line,
                    Objects.requireNonNull(slots.get(line)).stream()
                        .filter(slot -> !slot.span().overlapping(touched).isEmpty())
                        .toList()))
        .toList();
  }
}
