package io.spotwatch.audit.reconcile;

import io.spotwatch.audit.order.OrderLine;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.ledger.OrderSheets;
import java.time.Instant;
import java.time.LocalDate;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The verdicts that people have overridden on one order. An override is tied to a line and a day,
 * and there to its airing, or to a unit that had none. That one lapses if an airing turns up in
 * time that had passed by then, which may be the very one that it vouched for.
 */
final class Overrides {
  /** A finding's place among its line's. */
  private record Place(List<Finding> findings, int index) {
    Finding finding() {
      return findings.get(index);
    }

    OrderLine.Slot slot() {
      return Objects.requireNonNull(finding().slot());
    }
  }

  private final List<Correction> corrections;
  private final Records records;
  private final Set<Correction> applied = new HashSet<>();

  Overrides(List<Correction> corrections, Records records) {
    this.corrections = corrections;
    this.records = records;
  }

  /** Changes the findings of a channel's lines in place. */
  void apply(List<List<Finding>> byLine) {
    Map<List<Object>, Integer> lapsedBySlot = new HashMap<>();
    for (Correction correction : corrections) {
      Correction.Unit unit = Objects.requireNonNull(correction.unit());
      // An airing names its unit by itself, wherever a revision has moved the line's weeks.
      List<Place> places =
          places(
              byLine,
              line -> line.key().equals(unit.lineKey()),
              correction.detectionId() == null ? unit.day() : null);
      List<Object> slot = Arrays.asList(unit.lineKey(), unit.day());
      if (correction.detectionId() == null
          && turnedUp(places, unit) > lapsedBySlot.getOrDefault(slot, 0)) {
        lapsedBySlot.merge(slot, 1, Integer::sum);
        continue;
      }
      choose(places, correction.detectionId(), unit.formerVerdict())
          .ifPresent(
              place -> {
                place.findings.set(place.index, place.finding().overriddenBy(correction));
                applied.add(correction);
              });
    }
  }

  /**
   * Describes the override of a unit as it stands now; empty if there is no such unit left.
   *
   * @throws ConflictException if that could be a unit of several lines
   */
  Optional<Correction.Unit> describe(
      OrderSheets.Upload sheet,
      Reconciliation.Unit wanted,
      Verdict verdict,
      List<List<Finding>> byLine) {
    List<Place> named =
        places(
            byLine,
            line ->
                wanted.lineKey() == null
                    ? line.line().equals(wanted.line())
                    : line.key().equals(wanted.lineKey()),
            wanted.day());
    List<Place> fitting =
        named.stream()
            .filter(
                place ->
                    wanted.creative() == null
                        || wanted.creative().equals(place.slot().line().bought()))
            .collect(
                Collectors.groupingBy(
                    place -> place.slot().line().key(), LinkedHashMap::new, Collectors.toList()))
            .values()
            .stream()
            .flatMap(ofLine -> choose(ofLine, wanted.detectionId(), wanted.verdict()).stream())
            .toList();
    List<Place> exact =
        fitting.stream()
            .filter(place -> place.finding().verdict().toString().equals(wanted.verdict()))
            .toList();
    List<Place> chosen = exact.isEmpty() ? fitting : exact;
    if (chosen.size() > 1) {
      throw new ConflictException(
          "Several rows have the line number "
              + Messages.quote(wanted.line())
              + "; add the item's lineKey to say which");
    }
    return chosen.stream()
        .findFirst()
        .map(
            place -> {
              List<Place> alike =
                  named.stream()
                      .filter(other -> other.slot().line().key().equals(place.slot().line().key()))
                      .toList();
              return new Correction.Unit(
                  sheet.id(),
                  sheet.name(),
                  place.slot().line().line(),
                  place.slot().firstDay().toString(),
                  place.finding().verdict().toString(),
                  verdict.toString(),
                  (int) alike.stream().filter(other -> other.finding().airing() == null).count(),
                  alike.size(),
                  place.slot().line().key(),
                  records.coverage().heardUntil(wanted.channel()).orElse(Instant.EPOCH));
            });
  }

  /** Ask once its channel has been judged. */
  boolean isApplied(Correction override) {
    return applied.contains(override);
  }

  /** A note on each that was not applied. Ask once every line has been judged. */
  List<String> lapsed() {
    return corrections.stream()
        .filter(correction -> !isApplied(correction))
        .map(correction -> Objects.requireNonNull(correction.unit()))
        .map(
            unit ->
                "the override of line %s on %s to %s is not applied, because that unit or its airings have changed since; undo it, or make it again"
                    .formatted(Messages.quote(unit.line()), unit.day(), unit.verdict()))
        .toList();
  }

  /**
   * How many more of a slot's units have an airing in the time that had been heard when it was
   * overridden.
   */
  private static long turnedUp(List<Place> places, Correction.Unit unit) {
    Instant heardUntil = Objects.requireNonNullElse(unit.heardUntil(), Instant.MAX);
    long early =
        places.stream()
            .map(place -> place.finding().airing())
            .filter(airing -> airing != null && airing.start().isBefore(heardUntil))
            .count();
    return early - (unit.units() - unit.unitsWithoutAiring());
  }

  private Optional<Place> choose(
      List<Place> places, @Nullable String detectionId, @Nullable String verdict) {
    if (places.isEmpty()) {
      return Optional.empty();
    }
    Optional<Long> row =
        Optional.ofNullable(detectionId).map(id -> records.log().rowOf(id).orElse(0L));
    return places.stream()
        .filter(place -> place.finding().override() == null)
        .filter(place -> row.equals(Optional.ofNullable(place.finding().airing()).map(Airing::row)))
        .min(Comparator.comparing(place -> !place.finding().verdict().toString().equals(verdict)));
  }

  /**
   * The units that are due from a day, or if a revision has moved that, on it; with no day, all.
   */
  private static List<Place> places(
      List<List<Finding>> byLine, Predicate<OrderLine> isLine, @Nullable String day) {
    LocalDate date = day == null ? null : LocalDate.parse(day);
    List<Place> around =
        byLine.stream()
            .filter(
                findings ->
                    !findings.isEmpty()
                        && isLine.test(Objects.requireNonNull(findings.get(0).slot()).line()))
            .flatMap(
                findings ->
                    IntStream.range(0, findings.size())
                        .mapToObj(index -> new Place(findings, index)))
            .filter(
                place ->
                    date == null
                        || (!place.slot().firstDay().isAfter(date)
                            && !place.slot().lastDay().isBefore(date)))
            .toList();
    List<Place> exact =
        around.stream().filter(place -> place.slot().firstDay().equals(date)).toList();
    return exact.isEmpty() ? around : exact;
  }
}
