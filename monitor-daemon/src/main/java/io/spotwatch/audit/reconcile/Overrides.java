package io.spotwatch.audit.reconcile;

import io.spotwatch.base.event.Correction;
import io.spotwatch.base.io.Messages;
import io.spotwatch.ledger.DetectionIndex;
import io.spotwatch.ledger.OrderSheets;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The verdicts that people have overridden on one sheet. Units have no names, so an override takes
 * the unit that has its airing, or else one of its line and day that has none. It lapses once that
 * unit may be another, lest one airing be counted twice.
 */
final class Overrides {
  /** A finding's place among its line's. */
  private record Place(List<Finding> findings, int index) {
    Finding finding() {
      return findings.get(index);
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
  void apply(String channel, List<List<Finding>> byLine) {
    for (Correction correction : corrections) {
      Correction.Unit unit = Objects.requireNonNull(correction.unit());
      List<Place> places =
          correction.channel().equals(channel)
              ? places(byLine, unit.line(), unit.day())
              : List.of();
      if (correction.detectionId() != null || withoutAiring(places) >= unit.unitsWithoutAiring()) {
        choose(places, correction.detectionId(), unit.formerVerdict())
            .ifPresent(
                place -> {
                  place.findings.set(place.index, place.finding().overriddenBy(correction));
                  applied.add(correction);
                });
      }
    }
  }

  /** Describes the override of a unit as it stands now; empty if there is no such unit left. */
  Optional<Correction.Unit> describe(
      OrderSheets.Upload sheet,
      Reconciliation.Unit wanted,
      Verdict verdict,
      List<List<Finding>> byLine) {
    List<Place> places = places(byLine, wanted.line(), wanted.day());
    return choose(places, wanted.detectionId(), wanted.verdict())
        .map(
            place ->
                new Correction.Unit(
                    sheet.id(),
                    sheet.name(),
                    wanted.line(),
                    wanted.day(),
                    place.finding().verdict().toString(),
                    verdict.toString(),
                    withoutAiring(places)));
  }

  /** A note on each that was not applied. Ask once every line has been judged. */
  List<String> lapsed() {
    return corrections.stream()
        .filter(correction -> !applied.contains(correction))
        .map(
            correction -> {
              Correction.Unit unit = Objects.requireNonNull(correction.unit());
              return "the override of line "
                  + Messages.quote(unit.line())
                  + " on "
                  + unit.day()
                  + " to "
                  + unit.verdict()
                  + " is not applied, because the airings of that day have changed since; undo it, or make it again";
            })
        .toList();
  }

  private Optional<Place> choose(
      List<Place> places, @Nullable String detectionId, @Nullable String verdict) {
    Map<Long, DetectionIndex.Citation> citations =
        records.citations(
            places.stream().map(place -> place.finding().airing()).filter(Objects::nonNull));
    return places.stream()
        .filter(place -> place.finding().override() == null)
        .filter(
            place ->
                Objects.equals(
                    detectionId,
                    Optional.ofNullable(place.finding().airing())
                        .map(airing -> citations.get(airing.row()))
                        .map(DetectionIndex.Citation::id)
                        .orElse(null)))
        .min(Comparator.comparing(place -> !place.finding().verdict().toString().equals(verdict)));
  }

  private static int withoutAiring(List<Place> places) {
    return (int) places.stream().filter(place -> place.finding().airing() == null).count();
  }

  private static List<Place> places(List<List<Finding>> byLine, String line, String day) {
    return byLine.stream()
        .filter(
            findings ->
                !findings.isEmpty()
                    && Objects.requireNonNull(findings.get(0).slot()).line().line().equals(line))
        .flatMap(
            findings ->
                IntStream.range(0, findings.size()).mapToObj(index -> new Place(findings, index)))
        .filter(
            place ->
                Objects.requireNonNull(place.finding().slot()).firstDay().toString().equals(day))
        .toList();
  }
}
