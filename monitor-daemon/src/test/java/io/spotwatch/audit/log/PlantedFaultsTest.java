package io.spotwatch.audit.log;

import static io.spotwatch.support.SampleStore.cells;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.support.SampleStore;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;

/** Plants faults in a log whose clock drifts, and expects exactly those. */
class PlantedFaultsTest {
  private static final Instant START = Instant.parse("2026-01-05T06:00:00Z");

  private record Row(Instant time, String ad, String verdict) {}

  @Property(tries = 40, seed = "1")
  void phantomMissingMovedAndSwappedSpotsAreFoundAndNothingElse(@ForAll long seed)
      throws IOException {
    Random random = new Random(seed);
    Path folder = Files.createTempDirectory("audit");
    try (SampleStore books = new SampleStore(folder)) {
      books.hear("2026-01-01", "2026-02-01");
      List<Row> rows = new ArrayList<>(List.of(new Row(START, "A", "confirmed")));
      List<String> unlogged = new ArrayList<>();
      books.air("A", START.toString());
      Instant time = START;
      for (int left = 20 + random.nextInt(60); left >= 0; left--) {
        // Faults lie up to 8 minutes after their break, and so out of every other break's reach.
        time = time.plusSeconds(900 + random.nextInt(5000));
        Instant later = time.plusSeconds(300 + random.nextInt(180));
        String ad = random.nextBoolean() ? "A" : "B";
        String other = ad.equals("A") ? "B" : "A";
        books.air(ad, time.toString());
        books.air("Z", time.plusSeconds(30).toString());
        switch (left == 0 ? -1 : random.nextInt(20)) {
          case 0 ->
              rows.addAll(List.of(new Row(time, ad, "confirmed"), new Row(later, ad, "not-aired")));
          case 1 -> unlogged.add(Json.time(time));
          case 2 -> {
            rows.add(new Row(later, ad, "not-aired"));
            unlogged.add(Json.time(time));
          }
          case 3 -> {
            books.air(other, later.toString());
            rows.addAll(
                List.of(
                    new Row(time, other, "wrong-creative"), new Row(later, ad, "wrong-creative")));
          }
          default -> rows.add(new Row(time, ad, "confirmed"));
        }
      }
      Collections.shuffle(rows, random);
      double offset = random.nextDouble(-400, 400);
      double driftPerDay = random.nextDouble(-40, 40);
      DateTimeFormatter clock =
          DateTimeFormatter.ofPattern(random.nextBoolean() ? "h:mm:ss a" : "HH:mm", Locale.US);
      int dayStartHours = random.nextBoolean() ? 0 : 5;
      StringBuilder log = new StringBuilder("Station,Date,Time,ISCI\n");
      for (Row row : rows) {
        LocalDateTime shown =
            LocalDateTime.ofInstant(row.time, ZoneOffset.UTC)
                .plusSeconds(
                    Math.round(
                        offset
                            + driftPerDay
                                * Duration.between(START, row.time).toSeconds()
                                / 86_400));
        log.append(
            "radio,%s,%s,%s\n"
                .formatted(
                    shown.minusHours(dayStartHours).toLocalDate(), clock.format(shown), row.ad));
      }

      JsonNode audit = books.audit(log.toString(), null);

      List<String> found = cells(audit.get("items"), "verdict");
      assertThat(found.subList(0, rows.size()))
          .as(log.toString())
          .isEqualTo(rows.stream().map(Row::verdict).toList());
      assertThat(cells(audit.get("items"), "start").subList(rows.size(), found.size()))
          .isEqualTo(unlogged);
      assertThat(audit.at("/clocks/0/clockOffsetSeconds").asDouble())
          .isCloseTo(
              offset + driftPerDay * Duration.between(START, time).toSeconds() / 86_400 / 2,
              org.assertj.core.api.Assertions.within(35.0));
    } finally {
      Folders.deleteTree(folder);
    }
  }
}
