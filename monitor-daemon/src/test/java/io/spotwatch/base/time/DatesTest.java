package io.spotwatch.base.time;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class DatesTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  private static Dates.Stamp parse(String cell, String... others) {
    return Dates.among(List.of(others), null, "dateOrder").parse(cell);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "2026-01-19",
        "20260119",
        "19.1.26",
        "1/19/2026",
        "19/01/26",
        "Mon, 19th Jan 2026",
        "January 19, 2026",
        "46041"
      })
  void aDayIsReadHoweverItIsWritten(String cell) {
    assertThat(parse(cell)).isEqualTo(new Dates.Stamp(LocalDate.of(2026, 1, 19), null, null));
  }

  @Test
  void aDateThatCanBeReadTwoWaysIsSettledByItsNeighboursOrRefused() {
    assertThat(parse("01/02/2026", "19/01/2026").date()).isEqualTo("2026-02-01");
    assertThat(parse("01/02/2026", "01/19/2026").date()).isEqualTo("2026-01-02");
    assertThatThrownBy(() -> parse("01/02/2026", "19/01/2026", "01/19/2026"))
        .hasMessageContaining("set dateOrder");
    assertThatThrownBy(() -> parse("2026-02-30"))
        .hasMessageContaining("not a date in the calendar");
  }

  @ParameterizedTest
  @CsvSource({
    "6a-10a,6,10",
    "3-7p,15,19",
    "10-3p,10,15",
    "12m-12n,0,12",
    "0600 - 2500,6,25",
    "7p to midnight,19,0"
  })
  void aRangeTakesTheHalvesOfTheDayThatItMustMean(String cell, int fromHour, int toHour) {
    assertThat(Dates.timeRange(cell))
        .containsExactly(Duration.ofHours(fromHour), Duration.ofHours(toHour));
  }

  @Test
  void aDayEndsByItsZonesClocksAndATimeThatTheyRepeatIsNoOneMoment() {
    assertThat(parse("2026-03-29").end(BERLIN)).isEqualTo("2026-03-29T22:00:00Z");
    assertThat(parse("2026-01-19T06:00:00.250-05:00").start(BERLIN))
        .isEqualTo("2026-01-19T11:00:00.250Z");
    assertThat(parse("2026-10-25 02:30").isOneMoment(BERLIN)).isFalse();
    assertThat(parse("2026-10-25 03:30").isOneMoment(BERLIN)).isTrue();
  }
}
