package io.spotwatch;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Wav;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.report.format.Document;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Dates;
import io.spotwatch.support.Fuzzer;
import io.spotwatch.support.Orders;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.zip.ZipEntry;
import java.util.zip.ZipOutputStream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.commons.compress.archivers.zip.ZipArchiveEntry;
import org.apache.commons.compress.archivers.zip.ZipFile;

/** Files and text that users give us. The stored formats are fuzzed in their own packages. */
class ParserFuzzTest {
  private static final String ORDERS =
      "line,station,isci,start,end,days,from,to,spots,per,separation\n1,radio,\"A, B\",01/19/2026,2026-02-01,M-F,6a,10:00,3,week,15m\n";
  private static final List<String> DATES =
      List.of(
          "2026-01-05T06:00:00.250+01:00",
          "Mon, 5th Jan 2026 6:30 p.m.",
          "19/01/26",
          "46027.25",
          "6a-10a",
          "12 noon");
  private static final byte[] WAV = Wav.toBytes(Sound.music(1, 0.1).toSamples());

  @Property(tries = 400, seed = "1")
  void wav(@ForAll long seed) throws IOException {
    Path file =
        Files.write(Files.createTempFile("fuzz", ".wav"), Fuzzer.mutate(WAV, new Random(seed)));
    try {
      Fuzzer.check(
          InputException.class,
          Pattern.quote(file.toString()) + ": .+",
          100,
          () ->
              AudioFile.readAll(
                  file, new Ffmpeg(Path.of("no-ffmpeg")), Duration.ofMinutes(1), Duration.ZERO));
    } finally {
      Files.delete(file);
    }
  }

  @Property(tries = 3000, seed = "1")
  void datesAndTimes(@ForAll long seed) {
    Random random = new Random(seed);
    String cell = Fuzzer.mutate(DATES.get(random.nextInt(DATES.size())), random);
    for (Fuzzer.Parser parser :
        List.<Fuzzer.Parser>of(
            () -> Dates.among(List.of(cell), null, "dateOrder").parse(cell).end(ZoneOffset.UTC),
            () -> Dates.timeOfDay(cell),
            () -> Dates.timeRange(cell))) {
      Fuzzer.check(IllegalArgumentException.class, ".{1,200}; write it like.*", 20, parser);
    }
  }

  @Property(tries = 1500, seed = "1")
  void csvSheets(@ForAll long seed) {
    readOrders(Fuzzer.mutate(ORDERS.getBytes(UTF_8), new Random(seed)));
  }

  /** The sheet's XML is damaged inside a sound archive, or the checksums would refuse every try. */
  @Property(tries = 200, seed = "1")
  void workbooks(@ForAll long seed) throws IOException {
    ByteArrayOutputStream valid = new ByteArrayOutputStream();
    try (Document document = DocumentFormat.XLSX.open(valid, "", "");
        Table table =
            document.table("orders", "orders", List.of("station", "isci", "start", "spots"))) {
      table.row(List.of("radio", "A", LocalDate.of(2026, 1, 19), 3));
    }
    Random random = new Random(seed);
    ByteArrayOutputStream damaged = new ByteArrayOutputStream();
    try (ZipFile parts = ZipFile.builder().setByteArray(valid.toByteArray()).get();
        ZipOutputStream out = new ZipOutputStream(damaged)) {
      for (ZipArchiveEntry part : Collections.list(parts.getEntries())) {
        byte[] xml = parts.getInputStream(part).readAllBytes();
        out.putNextEntry(new ZipEntry(part.getName()));
        out.write(random.nextInt(4) == 0 ? Fuzzer.mutate(xml, random) : xml);
      }
    }
    readOrders(
        random.nextInt(5) == 0
            ? Fuzzer.mutate(damaged.toByteArray(), random)
            : damaged.toByteArray());
  }

  private static void readOrders(byte[] content) {
    Fuzzer.check(
        InputException.class, "orders[:,] .{1,600}", 600, () -> Orders.read(content).orThrow());
  }
}
