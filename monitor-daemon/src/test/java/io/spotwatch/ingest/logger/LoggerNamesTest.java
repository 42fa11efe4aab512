package io.spotwatch.ingest.logger;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.base.time.Dates;
import io.spotwatch.support.Fuzzer;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import java.util.function.Function;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LoggerNamesTest {
  private static final Instant NOW = Instant.parse("2026-12-01T00:00:00Z");
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");

  private static LoggerNames.Sorted sort(Naming naming, Duration length, List<FoundFile> files) {
    return new LoggerNames(naming, LoggerNames.Remedies.OPTIONS, file -> length, NOW).sort(files);
  }

  private static LoggerNames.Sorted sort(ZoneId zone, String... paths) {
    return sort(
        new Naming(null, zone, null),
        Duration.ofHours(1),
        Stream.of(paths).map(path -> file(path, NOW)).toList());
  }

  private static FoundFile file(String path, Instant modified) {
    return new FoundFile(Path.of("/srv", path), 1, modified);
  }

  private static List<String> starts(LoggerNames.Sorted sorted) {
    return sorted.together().stream()
        .map(file -> file.start() + " " + file.path().getFileName())
        .toList();
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          radio_2026-01-19_06-00-00.wav                 | radio     | 2026-01-19T06:00:00Z
          radio_20260119_0600_UTC+2.mp3                 | radio     | 2026-01-19T04:00:00Z
          radio_20260119_0600-GMT-5.mp3                 | radio     | 2026-01-19T11:00:00Z
          radio_2026-01-19_6-00 p.m..mp3                | radio     | 2026-01-19T18:00:00Z
          radio/2026/01/19/06.mp3                       | radio     | 2026-01-19T06:00:00Z
          radio/2026/01/19/06/archive.mp3               | radio     | 2026-01-19T06:00:00Z
          radio/2026/01/19/10/11/12.mp3                 | radio     | 2026-01-19T10:11:12Z
          radio/2026/01/19/06/2026-01-19-06.mp3         | radio     | 2026-01-19T06:00:00Z
          radio/2026-01-19/2026-01-19-06-00-00-00.mp3   | radio     | 2026-01-19T06:00:00Z
          radio/2026-01-19/06_30_15.aac                 | radio     | 2026-01-19T06:30:15Z
          radio/2026/Jan/19/0630.mp3                    | radio     | 2026-01-19T06:30:00Z
          radio/202601/19/06.mp3                        | radio     | 2026-01-19T06:00:00Z
          radio/20260119/060000.mp3                     | radio     | 2026-01-19T06:00:00Z
          2026-01-19/radio/06.mp3                       | radio     | 2026-01-19T06:00:00Z
          2026-01-19/radio1_06-30.mp3                   | radio1    | 2026-01-19T06:30:00Z
          radio/rec_20260119-060000.mp3                 | radio     | 2026-01-19T06:00:00Z
          radio/2026-01-19 06-00-00.mkv                 | radio     | 2026-01-19T06:00:00Z
          radio/Recording 2026-01-19 at 6.30.00 PM.m4a  | radio     | 2026-01-19T18:30:00Z
          WXYZ-FM_2026011906.mp3                        | WXYZ-FM   | 2026-01-19T06:00:00Z
          WXYZ20260119063015.mp3                        | WXYZ      | 2026-01-19T06:30:15Z
          101.5fm_20260119_0630.mp3                     | 101.5fm   | 2026-01-19T06:30:00Z
          radio_1_2026_01_19_06.mp3                     | radio_1   | 2026-01-19T06:00:00Z
          2026-01-19_06-00-00_radio 4.mp3               | radio 4   | 2026-01-19T06:00:00Z
          radio_20260119T060000Z.ts                     | radio     | 2026-01-19T06:00:00Z
          radio_2026-01-19T06:00:00.250+01:00.flac      | radio     | 2026-01-19T05:00:00.250Z
          radio_20260119_060000-0500.mp3                | radio     | 2026-01-19T11:00:00Z
          radio_20260119_0600-0700.mp3                  | radio     | 2026-01-19T06:00:00Z
          radio_20260119_060000_20260119_070000.mp3     | radio     | 2026-01-19T06:00:00Z
          radio_20260119_060000_0001.wav                | radio     | 2026-01-19T06:00:00Z
          radio_2026-01-19_06h30m15s.ogg                | radio     | 2026-01-19T06:30:15Z
          radio 19.01.2026 06.30.mp3                    | radio     | 2026-01-19T06:30:00Z
          radio_01-19-2026_12am.mp3                     | radio     | 2026-01-19T00:00:00Z
          radio_19012026_0600.mp3                       | radio     | 2026-01-19T06:00:00Z
          radio 19-Jan-2026 06h.mp3                     | radio     | 2026-01-19T06:00:00Z
          radio Mon Jan 19 2026 6AM.mp3                 | radio     | 2026-01-19T06:00:00Z
          radio_260105_0600.mp3                         | radio     | 2026-01-05T06:00:00Z
          radio-1768802400.ts                           | radio     | 2026-01-19T06:00:00Z
          2025-12-01/radio_260105_0600.mp3              | radio     | 2026-01-05T06:00:00Z
          radio_19-01-2026_06-15-00.wav                 | radio     | 2026-01-19T06:15:00Z
          radio 19.01.2026 06.30.00.wav                 | radio     | 2026-01-19T06:30:00Z
          radio/19-01-2026/06-30-00.wav                 | radio     | 2026-01-19T06:30:00Z
          radio Jan 19, 2026 06.15.00.wav               | radio     | 2026-01-19T06:15:00Z
          radio.mp3[01-19-2026-18-30-15]                | radio.mp3 | 2026-01-19T18:30:15Z
          radio 2026-01-19 0630p.mp3                    | radio     | 2026-01-19T18:30:00Z
          radio_2026-01-19_Mon_1830.mp3                 | radio     | 2026-01-19T18:30:00Z
          radio/2026-01-19-06301250.mp3                 | radio     | 2026-01-19T06:30:12.500Z
          radio_2026-01-19T06-30-15+05-30.mp3           | radio     | 2026-01-19T01:00:15Z
          Rádio São Paulo 2026-01-19 06.00.00 (1).mp3   | Rádio São Paulo | 2026-01-19T06:00:00Z
          """)
  void theUsualNamesGiveTheStationAndTheStart(String path, String station, Instant start) {
    LoggerNames.Sorted sorted = sort(ZoneOffset.UTC, path);

    assertThat(sorted.problems()).isEmpty();
    assertThat(sorted.stations()).containsOnlyKeys(station);
    assertThat(sorted.together().get(0).start()).isEqualTo(start);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          radio/monday.mp3                    | in a folder named for it
          radio/06.mp3                        | like 2026-01-05/06.mp3
          Q1 2026/week 3/06.mp3               | --name-pattern
          radio_2026-01-19.mp3                | --name-pattern
          2026-01-19/track_01.mp3             | --name-pattern
          radio_2026-01-19_25-00.mp3          | --name-pattern
          radio_2026-02-30_06-00.mp3          | --name-pattern
          radio_2026-01-19_06-00_123456.mp3   | --name-pattern
          radio_05-01-2026_0600.mp3           | 2026-01-05 or 2026-05-01; set --date-order
          radio_260119_0600.mp3               | --date-order
          radio-01-19-2026-06-30-15.mp3       | 2026-06-30 or 2026-01-19; set --date-order
          radio_2026-01-19T06-30-15-05.mp3    | --name-pattern
          radio_2026-01-19_06-00_EST.mp3      | --zone
          """)
  void aNameThatWouldTakeAGuessIsRefusedWithItsRemedy(String path, String remedy) {
    LoggerNames.Sorted sorted = sort(ZoneOffset.UTC, path);

    assertThat(sorted.stations()).isEmpty();
    assertThat(sorted.problems())
        .singleElement()
        .asString()
        .contains(path + ": it was not searched", remedy);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"06-07", "06-09", "06-09 09-12", "06_07 07_08", "18-21 21-24", "22-23 23-00"})
  void timesThatMayBeRangesOfHoursAreRefusedUntilAPatternSaysWhich(String times) {
    List<FoundFile> files =
        Stream.of(times.split(" ")).map(time -> file("r_20260119_" + time + ".mp3", NOW)).toList();
    NamePattern ranges = NamePattern.parse("{channel}_%Y%m%d_%H" + times.charAt(2) + "*");

    LoggerNames.Sorted unsaid = sort(new Naming(null, ZoneOffset.UTC, null), Duration.ZERO, files);
    LoggerNames.Sorted said = sort(new Naming(ranges, ZoneOffset.UTC, null), Duration.ZERO, files);

    assertThat(unsaid.stations()).isEmpty();
    assertThat(unsaid.problems())
        .hasSameSizeAs(files)
        .allMatch(problem -> problem.contains("range of hours; set --name-pattern"));
    assertThat(said.together().get(0).start())
        .isEqualTo("2026-01-19T" + times.substring(0, 2) + ":00:00Z");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"06-30", "06-15 06-30", "23-00", "0607", "06.07", "06-07-00", "06-07 07-07"})
  void timesThatAreNoRangesKeepTheirMinutes(String times) {
    LoggerNames.Sorted sorted =
        sort(
            ZoneOffset.UTC,
            Stream.of(times.split(" "))
                .map(time -> "r_20260119_" + time + ".mp3")
                .toArray(String[]::new));

    assertThat(sorted.problems()).isEmpty();
    assertThat(sorted.together().get(0).start())
        .isEqualTo(times.replaceFirst("(\\d\\d)\\D?(\\d\\d).*", "2026-01-19T$1:$2:00Z"));
  }

  @Test
  void theOrderOfADateIsSettledByTheUserByTheOtherNamesOrByWhenItWasWritten() {
    FoundFile unclear = file("radio_05-01-2026_0600.mp3", NOW);
    Naming none = new Naming(null, ZoneOffset.UTC, null);

    assertThat(
            starts(
                    sort(
                        new Naming(null, ZoneOffset.UTC, Dates.Order.MDY),
                        Duration.ZERO,
                        List.of(unclear)))
                .get(0))
        .startsWith("2026-05-01");
    assertThat(
            starts(
                    sort(
                        none,
                        Duration.ZERO,
                        List.of(unclear, file("radio_19-01-2026_0600.mp3", NOW))))
                .get(0))
        .startsWith("2026-01-05");
    assertThat(
            starts(
                    sort(
                        none,
                        Duration.ZERO,
                        List.of(
                            file(
                                "radio_05-01-2026_0600.mp3",
                                Instant.parse("2026-01-05T07:00:00Z")))))
                .get(0))
        .startsWith("2026-01-05");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          %H%M_{channel}_%d%m%y      | 0630_kiss_190126.mp3
          {channel}/%Y/day%j/%H-%M*  | kiss/2026/day019/06-30 news.mp3
          log_ddMMyyyy_HHmm.mp3      | kiss/log_19012026_0630.mp3
          %a %d %B %Y %I.%M%p        | kiss/Monday 19 January 2026 6.30am.mp3
          """)
  void aPatternReadsWhatIsNotRecognised(String pattern, String path) {
    LoggerNames.Sorted sorted =
        sort(
            new Naming(NamePattern.parse(pattern), BERLIN, null),
            Duration.ZERO,
            List.of(file(path, NOW)));

    assertThat(sorted.stations()).containsOnlyKeys("kiss");
    assertThat(sorted.together().get(0).start()).isEqualTo("2026-01-19T05:30:00Z");
  }

  @ParameterizedTest
  @ValueSource(strings = {"%H%M", "%Y%m%d_%Q", "{station}_%F_%H", "%F_%I%M", "radio"})
  void aPatternThatCannotGiveAStartIsRefused(String pattern) {
    assertThatThrownBy(() -> NamePattern.parse(pattern)).hasMessageContaining("%Y");
  }

  @Test
  void stationsWhoseFilesAreNamedAlikeAreToldApartByTheirFolders() {
    assertThat(
            sort(BERLIN, "kiss/skimmer_20260119_06.mp3", "jazz/skimmer_20260119_06.mp3").stations())
        .containsOnlyKeys("kiss", "jazz");
    assertThat(sort(BERLIN, "old/kiss_20260119_06.mp3", "new/kiss_20260119_07.mp3").stations())
        .containsOnlyKeys("kiss");
    assertThat(
            sort(
                    BERLIN,
                    "boston/fm/20260119_06.mp3",
                    "denver/fm/20260119_06.mp3",
                    "am/20260119_06.mp3")
                .stations())
        .containsOnlyKeys("boston/fm", "denver/fm", "am");
  }

  @Property(tries = 3000, seed = "1")
  void aNameInAnyUsualFormIsDatedRightlyOrRefused(@ForAll long seed) {
    Random random = new Random(seed);
    Function<String, String> oneOf =
        choices -> choices.split("\\|", -1)[random.nextInt(choices.split("\\|", -1).length)];
    String date =
        oneOf.apply(
            "yyyy~MM~dd|dd~MM~yyyy|MM~dd~yyyy|dd~MMM~yyyy|MMM~dd~yyyy|yy~MM~dd|dd~MM~yy|MM~dd~yy");
    // Dots are written only between a day and a month in that order.
    date = date.replace("~", oneOf.apply(date.startsWith("MM~") ? "-|_| |" : "-|_| |.|"));
    String time = oneOf.apply("HH~mm~ss|HH~mm|HH").replace("~", oneOf.apply("-|_|.|"));
    ZonedDateTime start =
        NOW.minusSeconds(random.nextInt(300_000_000))
            .truncatedTo(
                time.contains("s")
                    ? ChronoUnit.SECONDS
                    : time.contains("m") ? ChronoUnit.MINUTES : ChronoUnit.HOURS)
            .atZone(ZoneOffset.UTC);
    String name =
        oneOf.apply("radio_|Radio 1 |kiss_105_|Studio 21 |101.5fm-|radio/")
            + DateTimeFormatter.ofPattern(date + oneOf.apply("_| |-|'T'|/") + time, Locale.US)
                .format(start)
            + ".mp3";

    assertThat(
            sort(
                    new Naming(null, ZoneOffset.UTC, null),
                    Duration.ZERO,
                    List.of(file(name, Instant.EPOCH)))
                .together())
        .as(name)
        .allMatch(file -> file.start().equals(start.toInstant()));
  }

  @Test
  void theHourThatComesTwiceIsPlacedByTheOrderOfItsNamesOrByTheirZones() {
    LoggerNames.Sorted suffixed =
        sort(BERLIN, "r_20261025_02 (1).mp3", "r_20261025_02.mp3", "r_20261025_03.mp3");
    LoggerNames.Sorted zoned = sort(BERLIN, "r_20261025_0200_CET.mp3", "r_20261025_0200_CEST.mp3");

    assertThat(starts(suffixed))
        .containsExactly(
            "2026-10-25T00:00:00Z r_20261025_02.mp3",
            "2026-10-25T01:00:00Z r_20261025_02 (1).mp3",
            "2026-10-25T02:00:00Z r_20261025_03.mp3");
    assertThat(starts(zoned))
        .containsExactly(
            "2026-10-25T00:00:00Z r_20261025_0200_CEST.mp3",
            "2026-10-25T01:00:00Z r_20261025_0200_CET.mp3");
    assertThat(suffixed.warnings()).isEmpty();
  }

  @Test
  void aLoneFileOfThatHourIsPlacedByWhenItWasWrittenOrByItsLengthOrElseDoubted() {
    Naming naming = new Naming(null, BERLIN, null);
    String name = "r_20261025_02.mp3";
    LoggerNames.Sorted overwritten =
        sort(
            naming,
            Duration.ofHours(1),
            List.of(file(name, Instant.parse("2026-10-25T02:00:01Z"))));
    LoggerNames.Sorted appended = sort(naming, Duration.ofHours(2), List.of(file(name, NOW)));

    assertThat(starts(overwritten)).containsExactly("2026-10-25T01:00:00Z " + name);
    assertThat(starts(appended)).containsExactly("2026-10-25T00:00:00Z " + name);
    assertThat(Stream.of(overwritten, appended)).allMatch(sorted -> sorted.warnings().isEmpty());
    assertThat(sort(BERLIN, name).warnings())
        .singleElement()
        .asString()
        .contains(name, "came twice");
    assertThat(sort(BERLIN, "r_20260329_02.mp3").warnings())
        .singleElement()
        .asString()
        .contains("skipped the time");
  }

  @Property(tries = 1000, seed = "1")
  void anyNameIsReadOrRefused(@ForAll long seed) {
    String name =
        Fuzzer.mutate("radio/2026-01-19/r_20260119T060000.25+01:00_CET.mp3", new Random(seed))
            .replaceAll("[^ -~]", "_");

    LoggerNames.Sorted sorted =
        sort(BERLIN, "x" + name.substring(0, Math.min(250, name.length())) + "x.mp3");

    assertThat(sorted.together().size() + sorted.problems().size()).isOne();
  }
}
