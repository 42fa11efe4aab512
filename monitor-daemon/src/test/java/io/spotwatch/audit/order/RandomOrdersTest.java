package io.spotwatch.audit.order;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import io.spotwatch.support.Orders;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.dhatim.fastexcel.Worksheet;

/** Writes random orders in every layout, and reads the same units back. */
class RandomOrdersTest {
  private static final List<String> STATIONS = List.of("WXAA-FM", "KXBB-FM");
  private static final List<String> DAY_NAMES =
      List.of("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun");

  enum Counting {
    DAILY,
    WEEKLY,
    FLIGHT,
    BARE_WITH_COST,
    WEEKDAY_GRID,
    WEEK_GRID
  }

  enum Stations {
    COLUMN,
    ONCE,
    HEADINGS,
    LABELS,
    MERGED,
    TABS
  }

  enum Flight {
    TWO_COLUMNS,
    ONE_COLUMN,
    ABOVE
  }

  enum Times {
    TWO_COLUMNS,
    ONE_COLUMN,
    WITH_DAYS
  }

  /** {@code counts} has one for each weekday or week, of which a list uses the first. */
  @SuppressWarnings("ArrayRecordComponent")
  private record Buy(
      String station,
      int firstDay,
      int lastDay,
      int fromHour,
      int toHour,
      int[] counts,
      boolean rotates,
      boolean cancelled) {}

  private Random random;
  private Counting counting;
  private Stations stations;
  private Flight flight;
  private Times times;
  private LocalDate monday;
  private int weeks;
  private DateTimeFormatter dateFormat;
  private boolean isWorkbook;

  @Property(tries = 1500, seed = "1")
  void theSameUnitsAreReadBack(@ForAll long seed) throws IOException {
    random = new Random(seed);
    counting = pick(Counting.values());
    stations = pick(Stations.values());
    flight = pick(Flight.values());
    times = pick(Times.values());
    monday = LocalDate.of(2026, 10, 5).plusWeeks(random.nextInt(20));
    weeks = 2 + random.nextInt(4);
    isWorkbook = stations == Stations.MERGED || stations == Stations.TABS || random.nextInt(5) == 0;
    dateFormat =
        DateTimeFormatter.ofPattern(
            pick("yyyy-MM-dd", "M/d/yy", "MM/dd/yyyy", "dd.MM.yyyy", "d MMM yyyy", "MMM d"),
            Locale.US);
    List<Buy> buys =
        STATIONS.stream()
            .flatMap(
                station ->
                    IntStream.range(0, 1 + random.nextInt(3))
                        .mapToObj(index -> buy(station, index)))
            .toList();
    Map<String, List<String>> tabs = write(buys);

    Order order =
        Orders.read(
            "orders",
            isWorkbook ? workbook(tabs) : text(tabs),
            Orders.context(
                ReportSettings.DEFAULT,
                Orders.NAMES,
                dateFormat.format(monday).contains(".") ? null : Dates.Order.MDY));

    String sheet =
        tabs.values().stream()
            .map(rows -> String.join("\n", rows))
            .collect(Collectors.joining("\n\n"));
    assertThat(order.fault()).as(sheet).isNull();
    assertThat(
            order.lines().stream()
                .flatMap(line -> line.slots(ReportSettings.DEFAULT).stream())
                .map(
                    slot ->
                        List.of(
                            slot.line().channel(),
                            slot.line().creativeIds(),
                            slot.window(),
                            slot.count())))
        .as(sheet)
        .containsExactlyElementsOf(buys.stream().flatMap(this::units).toList());
    assertThat(order.notes()).as(sheet).noneMatch(note -> note.contains("it says"));
  }

  private Buy buy(String station, int index) {
    int firstDay = random.nextInt(7);
    int from = random.nextInt(23);
    return new Buy(
        station,
        firstDay,
        firstDay + random.nextInt(7 - firstDay),
        from,
        from + 1 + random.nextInt(24 - from),
        IntStream.range(0, 7)
            .map(at -> at == 0 ? 2 + random.nextInt(8) : random.nextInt(4))
            .toArray(),
        random.nextInt(4) == 0,
        index > 0 && random.nextInt(4) == 0);
  }

  /** What a buy must come to, worked out without the reader's classes. */
  private Stream<List<Object>> units(Buy buy) {
    Map<Integer, List<Integer>> daysBySlot = new TreeMap<>();
    for (int day = 0; day < 7 * weeks && !buy.cancelled; day++) {
      if (counting == Counting.WEEKDAY_GRID
          || (day % 7 >= buy.firstDay && day % 7 <= buy.lastDay)) {
        int slot =
            switch (counting) {
              case DAILY, WEEKDAY_GRID -> day;
              case WEEKLY, WEEK_GRID -> day / 7;
              case FLIGHT, BARE_WITH_COST -> 0;
            };
        daysBySlot.computeIfAbsent(slot, any -> new ArrayList<>()).add(day);
      }
    }
    Instant start = monday.atStartOfDay().toInstant(ZoneOffset.UTC);
    return daysBySlot.entrySet().stream()
        .map(
            slot ->
                List.<Object>of(
                    buy.station,
                    buy.rotates ? List.of("AD100", "AD200") : List.of("AD100"),
                    Periods.union(
                        slot.getValue().stream()
                            .map(
                                day ->
                                    Periods.between(
                                        start.plus(Duration.ofHours(24L * day + buy.fromHour)),
                                        start.plus(Duration.ofHours(24L * day + buy.toHour))))),
                    buy.counts[
                        counting == Counting.WEEKDAY_GRID || counting == Counting.WEEK_GRID
                            ? slot.getKey() % 7
                            : 0]))
        .filter(slot -> !slot.get(3).equals(0));
  }

  private Map<String, List<String>> write(List<Buy> buys) {
    List<Map.Entry<String, Function<Buy, Object>>> columns = columns();
    String header = columns.stream().map(Map.Entry::getKey).collect(Collectors.joining("|"));
    boolean hasStationColumn =
        List.of(Stations.COLUMN, Stations.ONCE, Stations.MERGED).contains(stations);
    String above =
        flight == Flight.ABOVE && counting != Counting.WEEK_GRID
            ? pick("Flight:|", "Flight Dates|", "Run dates: ") + range()
            : "Spot order";
    Map<String, List<String>> tabs = new LinkedHashMap<>();
    String before = "";
    for (Buy buy : buys) {
      boolean opens = !buy.station.equals(before);
      List<String> rows =
          tabs.computeIfAbsent(
              stations == Stations.TABS ? buy.station : "Order",
              any -> new ArrayList<>(List.of(above, "")));
      if (opens && stations == Stations.LABELS) {
        rows.add("Station:|" + buy.station);
      }
      if (rows.size() == 2 || (opens && stations == Stations.LABELS)) {
        rows.add((hasStationColumn ? "Station|" : "") + "ISCI|Rot %|Status|" + header);
      }
      if (opens && stations == Stations.HEADINGS) {
        rows.add(buy.station);
      }
      String station =
          !hasStationColumn ? "" : opens || stations == Stations.COLUMN ? buy.station + "|" : "|";
      String rest =
          (buy.cancelled ? "Cancelled|" : "Booked|")
              + columns.stream()
                  .map(column -> column.getValue().apply(buy).toString())
                  .collect(Collectors.joining("|"));
      if (buy.rotates && random.nextBoolean()) {
        rows.add(station + "AD100|70%|" + rest);
        rows.add(station + "AD200|30%|" + rest);
      } else {
        rows.add(station + (buy.rotates ? "AD100 (70%), AD200 (30%)||" : "AD100||") + rest);
      }
      before = buy.station;
    }
    return tabs;
  }

  /** Groups of columns, in any order. */
  private List<Map.Entry<String, Function<Buy, Object>>> columns() {
    List<Map.Entry<String, Function<Buy, Object>>> columns = new ArrayList<>();
    Function<Buy, String> days =
        buy ->
            DAY_NAMES.get(buy.firstDay)
                + (buy.lastDay > buy.firstDay ? "-" + DAY_NAMES.get(buy.lastDay) : "");
    String clock = pick("HH:mm", "ha", "h:mm a", "HHmm");
    IntFunction<String> time =
        hour -> DateTimeFormatter.ofPattern(clock, Locale.US).format(LocalTime.of(hour % 24, 0));
    boolean hasDays = counting != Counting.WEEKDAY_GRID;
    columns.add(
        times == Times.TWO_COLUMNS
            ? Map.entry(
                pick("From|To", "Start Time|End Time", "Time In|Time Out"),
                buy -> time.apply(buy.fromHour) + "|" + time.apply(buy.toHour))
            : Map.entry(
                pick("Time", "Air Time", "Daypart"),
                buy ->
                    (times == Times.WITH_DAYS && hasDays ? days.apply(buy) + " " : "")
                        + time.apply(buy.fromHour)
                        + "-"
                        + time.apply(buy.toHour)));
    if (hasDays && times != Times.WITH_DAYS) {
      columns.add(Map.entry(pick("Days", "Days of Week"), days::apply));
    }
    if (counting != Counting.WEEK_GRID && flight != Flight.ABOVE) {
      columns.add(
          flight == Flight.ONE_COLUMN
              ? Map.entry(pick("Flight", "Flight Dates"), buy -> range())
              : Map.entry(
                  pick("Start Date|Stop Date", "Start|End", "First Air Date|Last Air Date"),
                  buy -> range().replace(" - ", "|")));
    }
    Function<Buy, Integer> total =
        buy ->
            units(new Buy(buy.station, buy.firstDay, buy.lastDay, 0, 1, buy.counts, false, false))
                .mapToInt(slot -> (int) slot.get(3))
                .sum();
    IntFunction<Function<Buy, Object>> grid =
        width ->
            buy ->
                IntStream.range(0, width)
                    .mapToObj(at -> buy.counts[at] == 0 ? pick("", "0", "-") : "" + buy.counts[at])
                    .collect(Collectors.joining("|"));
    columns.add(
        switch (counting) {
          case DAILY -> Map.entry(pick("Spots/Day", "Daily Spots"), grid.apply(1));
          case WEEKLY -> Map.entry(pick("Spots/Wk", "Spots per week"), grid.apply(1));
          case FLIGHT -> Map.entry(pick("Total Spots", "Spots Total"), grid.apply(1));
          case BARE_WITH_COST ->
              Map.entry("Spots|Rate|Total", buy -> buy.counts[0] + "|45|" + 45 * buy.counts[0]);
          case WEEKDAY_GRID ->
              Map.entry(
                  pick(String.join("|", DAY_NAMES), "M|T|W|T|F|S|S", "Mo|Tu|We|Th|Fr|Sa|Su"),
                  grid.apply(7));
          case WEEK_GRID ->
              Map.entry(
                  IntStream.range(0, weeks)
                      .mapToObj(week -> dateFormat.format(monday.plusWeeks(week)))
                      .collect(Collectors.joining("|")),
                  grid.apply(weeks));
        });
    if (counting != Counting.FLIGHT
        && counting != Counting.BARE_WITH_COST
        && random.nextBoolean()) {
      columns.add(Map.entry("Total Spots", total::apply));
    }
    columns.add(Map.entry(pick("Program", "GRP", "Est"), buy -> "News"));
    Collections.shuffle(columns, random);
    return columns;
  }

  private String range() {
    return dateFormat.format(monday)
        + " - "
        + dateFormat.format(monday.plusWeeks(weeks).minusDays(1));
  }

  private byte[] text(Map<String, List<String>> tabs) {
    String separator = pick(",", ";", "\t");
    return tabs.get("Order").stream()
        .map(row -> "\"" + row.replace("|", "\"" + separator + "\"") + "\"\r\n")
        .collect(Collectors.joining())
        .getBytes(UTF_8);
  }

  private byte[] workbook(Map<String, List<String>> tabs) throws IOException {
    return Orders.workbook(
        book ->
            tabs.forEach(
                (name, rows) -> {
                  Worksheet sheet = Orders.tab(book, name, rows.toArray(String[]::new));
                  for (int first = 3, row = 4;
                      stations == Stations.MERGED && row <= rows.size();
                      row++) {
                    if (row == rows.size() || !rows.get(row).startsWith("|")) {
                      sheet.range(first, 0, row - 1, 0).merge();
                      first = row;
                    }
                  }
                }));
  }

  @SafeVarargs
  private <T> T pick(T... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
