package io.spotwatch.audit.table;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.order.sheet.OrderSheet;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Orders;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Every part of a mapping can be stated, and what is a sender's own is remembered. */
class AnswersTest {
  private static final String GRID =
      "Station,ISCI,Plage,Days,1/18,1/25\nWXAA-FM,AD100,3p-7p,M-F,1,2\n";
  private static final String NO_STATION = "ISCI,Date,Time,Spots\nAD100,2027-01-18,3p-7p,1\n";

  @TempDir Path folder;

  private static TableFile open(String name, byte[] content, String... answers) {
    return OrderSheet.open(
        name, content, Orders.context(ReportSettings.DEFAULT, Orders.NAMES, null, answers));
  }

  private static String describe(Order order) {
    return order.fault() != null
        ? order.fault()
        : order.lines().stream()
            .map(
                line ->
                    line.channel()
                        + " "
                        + line.windows()
                        + " "
                        + line.schedule().startDate()
                        + " "
                        + line.schedule().describeCounts())
            .collect(Collectors.joining(" / "));
  }

  private String read(String name, String sheet, String... answers) throws IOException {
    try (Shelves shelves = new Shelves(StoreSettings.in(folder))) {
      TableFile file = open(name, sheet.getBytes(UTF_8), answers).recalling(new Senders(shelves));
      file.rememberIn(new Senders(shelves));
      return describe(OrderSheet.read(file));
    }
  }

  @ParameterizedTest
  @CsvSource(
      delimiterString = "=>",
      textBlock =
          """
      Time|Spots~7a-8a|3 => channel:=WXAA-FM; dates:=1/18/27-1/24/27; per:=week => WXAA-FM [07:00-08:00] 2027-01-18 3 a week
      Station|Date|Time|Spots~WXAA|1/18|Prime|3 => channel: wxaa=WXAA-FM; time: Prime=8p-11p; year:=2025 => WXAA-FM [20:00-23:00] 2025-01-18 3 a day
      Station|Time|P1|P2~WXAA-FM|7a-8a|3|4 => P1=2027-01-18; column D=2027-01-25 => WXAA-FM [07:00-08:00] 2027-01-18 3 from 2027-01-18; 4 from 2027-01-25
      Station|Date|Early~WXAA-FM|1/18/27|3 => Early=5a-7a => WXAA-FM [05:00-07:00] 2027-01-18 3 a day
      a|b|c|d|e~Wer|Wann|Oft~WXAA-FM|1/18/27|3 => headerRow:=2; Wann=date; Oft=count => WXAA-FM [00:00-24:00 (24 h)] 2027-01-18 3 a day
      Station|Date|Time|Spots~WXAA-FM|1/18/27|7a-8a|3~Cancelled~WXAA-FM|1/19/27|7a-8a|3 => row: 3-4=ignore => WXAA-FM [07:00-08:00] 2027-01-18 3 a day
      """)
  void answersSayWhatASheetMeans(String sheet, String answers, String expected) {
    assertThat(
            describe(
                OrderSheet.read(
                    open(
                        "a",
                        sheet.replace('~', '\n').replace('|', '\t').getBytes(UTF_8),
                        answers.split("; ")))))
        .isEqualTo(expected);
  }

  @Test
  void ofTwoOptionsOneMustBeChosen() throws IOException {
    byte[] content =
        Orders.workbook(
            book ->
                List.of(1, 2)
                    .forEach(
                        option ->
                            Orders.tab(
                                book,
                                "Option " + option,
                                "ISCI|Start Date|End Date|Time|Spots/Day",
                                "AD100|2027-01-1" + option + "|2027-01-24|7a-8a|" + option)));

    assertThat(describe(OrderSheet.read(open("a", content))))
        .contains("there is no \"channel\" column");
    assertThat(describe(OrderSheet.read(open("a", content, "channel:=WXAA-FM"))))
        .contains("--set \"tab=Option 1\"");
    assertThat(describe(OrderSheet.read(open("a", content, "channel:=WXAA-FM", "tab:=option 2"))))
        .isEqualTo("WXAA-FM [07:00-08:00] 2027-01-12 2 a day");
  }

  @Test
  void aColumnIsRememberedForTheSameHeadersOnlyUntilItIsMappedAgain() throws IOException {
    read("a.csv", GRID, "plage=time");

    assertThat(read("b.csv", GRID.replace("1/18,1/25", "2/15,2/22"))).contains("15:00-19:00");
    assertThat(read("c.csv", GRID.replace("Days", "Day"))).contains("Plage=time");
    read("d.csv", GRID, "Plage=ignore");
    assertThat(read("e.csv", GRID)).contains("24 h");
  }

  @Test
  void aStationThatTheFileLacksIsRememberedOnlyForFilesThatAreNamedAlike() throws IOException {
    read("north week of 1-18.csv", NO_STATION, "channel:=WXAA-FM");

    assertThat(read("North Week of 1-25.csv", NO_STATION)).startsWith("WXAA-FM");
    assertThat(read("south week of 1-25.csv", NO_STATION))
        .contains("there is no \"channel\" column");
    assertThat(read("north week of 2-1.csv", "Station: KXBB-FM\n" + NO_STATION))
        .startsWith("KXBB-FM");
  }

  @Test
  void aStationThatWasRenamedIsRememberedForThatNameAndDatesAreNot() throws IOException {
    read("a.csv", "Station: The Wave\n" + NO_STATION, "channel:=WXAA-FM", "dates:=2027-02-15");

    assertThat(read("b.csv", "Station: The Wave\n" + NO_STATION))
        .startsWith("WXAA-FM [15:00-19:00] 2027-01-18");
    assertThat(read("a.csv", "Station: The Rock\n" + NO_STATION)).startsWith("The Rock");
  }

  @Test
  void anAnswerAboutAHeaderThatIsNotThereIsRefused() {
    TableFile file = open("a", GRID.getBytes(UTF_8), "Plag=time");

    assertThatThrownBy(
            () ->
                file.answers()
                    .requireAmong(OrderSheet.read(file).reading().columns(), "a", "--column"))
        .hasMessageContaining("the nearest is \"Plage\"");
  }
}
