package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.Reading;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ledger.OrderSheets;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An order or a log that was sent, and how it is to be read. */
@SuppressWarnings("ArrayRecordComponent") // It is never compared.
record SentTable(OrderSheets.Upload upload, byte[] content, ReadingContext context) {
  /**
   * {@code columns} has a mapping like "Air Time=time" on each line, and {@code values} one like
   * "channel=WAAA".
   */
  record Fields(
      @Nullable String zone,
      Dates.@Nullable Order dateOrder,
      @Nullable String columns,
      @Nullable String values) {}

  /** What is not stated for a revision is as it was for the sheet before. */
  static SentTable of(
      Context request,
      Path spool,
      Vocabulary vocabulary,
      OrderSheets.@Nullable Upload revised,
      Conventions usual,
      View view)
      throws IOException {
    try (Upload file = Upload.of(request, spool, TableFile.MAX_BYTES)) {
      file.fields().remove(Parameter.FORMAT.name());
      if (revised != null) {
        file.fields().putIfAbsent("zone", revised.zone());
        file.fields().putIfAbsent("dateOrder", Objects.toString(revised.dateOrder(), ""));
      }
      Fields how = file.fieldsAs(Fields.class);
      ZoneId stated = Optional.ofNullable(Parameter.ZONE.parse(how.zone)).orElse(usual.zone());
      ZoneId zone = Objects.requireNonNullElse(stated, usual.displayZone());
      Dates.Order order = how.dateOrder == null ? usual.dateOrder() : how.dateOrder;
      Answers given =
          Parameter.parse(
                  "columns",
                  Objects.toString(how.columns, ""),
                  text -> Answers.parse(vocabulary, text.lines().toList(), List.of()))
              .and(
                  Parameter.parse(
                      "values",
                      Objects.toString(how.values, ""),
                      text -> Answers.parse(vocabulary, List.of(), text.lines().toList())));
      Allowance.reserve(Files.size(file.file()));
      return new SentTable(
          new OrderSheets.Upload(
              revised == null ? UUID.randomUUID().toString() : revised.id(),
              file.name(),
              view.now(),
              zone.getId(),
              order == null ? null : order.name().toLowerCase(Locale.ROOT),
              null,
              revised == null ? 1 : revised.revision() + 1),
          Files.readAllBytes(file.file()),
          new ReadingContext(
              vocabulary,
              new Conventions(stated, order, usual.codePage()),
              view.settings().inZone(zone),
              view.records().knownNames(),
              given,
              LocalDate.ofInstant(view.now(), zone),
              ReadingContext.OptionNames.API,
              false));
    }
  }

  void requireHeadersIn(Reading reading) {
    context.answers().requireAmong(reading.columns(), upload.name(), context.options().column());
  }

  /** With no zone stated, every row has one of its own or of its station. */
  OrderSheets.Upload asRead(TableFile file, Stream<ZoneId> zonesOfRows) {
    return upload.readAs(
        zonesOfRows
            .filter(any -> context.conventions().zone() == null)
            .findFirst()
            .map(ZoneId::getId)
            .orElse(upload.zone()),
        file.answers().isEmpty() ? null : file.answers().format());
  }
}
