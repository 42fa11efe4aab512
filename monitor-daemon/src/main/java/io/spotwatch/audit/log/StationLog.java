package io.spotwatch.audit.log;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.format.Columns;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.base.io.Messages;
import java.io.IOException;
import java.io.OutputStream;
import java.math.BigDecimal;
import java.time.LocalDate;
import java.util.IdentityHashMap;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A post log or an invoice, as it was understood. With a fault, it has no spots.
 *
 * @param firstDay of the period that it covers, if it says
 */
public record StationLog(
    String name,
    List<Spot> spots,
    @Nullable LocalDate firstDay,
    @Nullable LocalDate lastDay,
    Reading reading) {
  List<Records.Purchase> purchases(KnownNames names) {
    return spots.stream().map(spot -> spot.purchase(names)).distinct().toList();
  }

  /** A sentence for each of its names that is not known. */
  public Stream<String> unknownAmong(KnownNames names) {
    List<Records.Purchase> claimed = purchases(names);
    return names.unknown(
        spots.stream().map(Spot::channel).distinct().map(names::channel),
        claimed.stream().flatMap(ad -> ad.creatives().stream()),
        claimed.stream().map(Records.Purchase::advertiser).filter(Objects::nonNull));
  }

  /** Shows some logs before they are judged. */
  public static void preview(
      List<StationLog> logs, KnownNames names, OutputStream out, DocumentFormat format)
      throws IOException {
    List<Spot> spots = logs.stream().flatMap(log -> log.spots.stream()).toList();
    IdentityHashMap<Spot, String> files = new IdentityHashMap<>();
    logs.forEach(log -> log.spots.forEach(spot -> files.put(spot, log.name)));
    String total =
        spots.stream()
            .map(Spot::rate)
            .filter(Objects::nonNull)
            .reduce(BigDecimal::add)
            .map(sum -> ", " + Audit.money(sum) + " billed")
            .orElse("");
    try (Document document =
        format.open(out, "Log", Messages.count(spots.size(), "spot") + total)) {
      new Columns<Spot>()
          .add(
              "source",
              spot -> logs.size() > 1 ? files.get(spot) + ", " + spot.source() : spot.source())
          .add("channel", Spot::channel)
          .add(
              "loggedStart",
              spot -> Spot.text(spot.time().atZone(spot.zone()).toInstant(), spot.zone()))
          .add("creative", Spot::adName)
          .add("advertiser", Spot::advertiser)
          .add("lengthSeconds", Spot::lengthSeconds)
          .add("rate", spot -> Audit.money(spot.rate()))
          .write(document, "items", "Spots", spots);
      new Reading(
              logs.stream().flatMap(log -> log.reading.columns().stream()).distinct().toList(),
              logs.stream().flatMap(log -> log.reading.values().stream()).distinct().toList(),
              notesOf(logs, names),
              faultsOf(logs).orElse(null))
          .write(document, format, Vocabulary.LOG, more -> {});
    }
  }

  /** Of several logs, each note begins with its log's name. */
  public static List<String> notesOf(List<StationLog> logs, KnownNames names) {
    return logs.stream()
        .flatMap(
            log ->
                Stream.concat(log.reading.notes().stream(), log.unknownAmong(names))
                    .map(note -> logs.size() > 1 ? log.name + ": " + note : note))
        .toList();
  }

  /** Why any of them cannot be used, a line for each. */
  public static Optional<String> faultsOf(List<StationLog> logs) {
    return logs.stream()
        .map(log -> log.reading.fault())
        .filter(Objects::nonNull)
        .reduce((one, other) -> one + "\n" + other);
  }
}
