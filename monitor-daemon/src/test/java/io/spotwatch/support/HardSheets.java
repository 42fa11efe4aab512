package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.LocalDate;
import java.util.Collections;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Order sheets at their limits, and past them. */
public final class HardSheets {
  private static final LocalDate FIRST_DAY = LocalDate.of(2026, 1, 5);

  private HardSheets() {}

  /** Each buys one unit. */
  public static byte[] plainRows(int count) {
    return csv(
        "line,channel,creative,startDate,endDate,days,from,to,count,per,rate",
        count,
        row ->
            "%d,station-%d,ad-%d,%s,%4$s,Mon-Sun,%02d:00,%02d:30,1,day,%d"
                .formatted(
                    row,
                    row % 20,
                    row % 499,
                    FIRST_DAY.plusDays(row % 97),
                    row % 19,
                    row % 19 + 3,
                    20 + row % 70));
  }

  /** One spot under each date. */
  public static byte[] grid(int rows, int days) {
    return csv(
        "Station,ISCI,Time,"
            + FIRST_DAY
                .datesUntil(FIRST_DAY.plusDays(days))
                .map(LocalDate::toString)
                .collect(Collectors.joining(",")),
        rows,
        row -> "station-" + row % 20 + ",ad-" + row + ",6a-10a" + ",1".repeat(days));
  }

  /** A workbook in one of whose parts {@code xml} is repeated, just before {@code mark}. */
  public static byte[] stuffed(String part, String mark, String xml, int times) throws IOException {
    byte[] plain = Orders.workbook(book -> Orders.tab(book, "Buy", "Station|ISCI", "WXAA-FM|HERE"));
    ByteArrayOutputStream packed = new ByteArrayOutputStream();
    try (ZipFile in = ZipFile.builder().setByteArray(plain).get();
        ZipOutputStream out = new ZipOutputStream(packed)) {
      for (ZipArchiveEntry entry : Collections.list(in.getEntries())) {
        String text = new String(in.getInputStream(entry).readAllBytes(), UTF_8);
        out.putNextEntry(new ZipEntry(entry.getName()));
        int at = entry.getName().contains(part) ? text.indexOf(mark) : 0;
        out.write(text.substring(0, at).getBytes(UTF_8));
        byte[] thousand = xml.repeat(1000).getBytes(UTF_8);
        for (int count = 0; entry.getName().contains(part) && count < times; count += 1000) {
          out.write(thousand);
        }
        out.write(text.substring(at).getBytes(UTF_8));
      }
    }
    return packed.toByteArray();
  }

  private static byte[] csv(String header, int count, IntFunction<String> rows) {
    return IntStream.range(0, count)
        .mapToObj(rows)
        .collect(Collectors.joining("\n", header + "\n", "\n"))
        .getBytes(UTF_8);
  }
}
