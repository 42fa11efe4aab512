package io.spotwatch.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.support.Product;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;

/** Audits a log of 50,000 spots, a client's year on 50 stations, against a million airings. */
public final class AuditBench {
  private static final int SPOTS = 50_000;

  private AuditBench() {}

  /** With an argument, the data is kept in that folder and used again. */
  public static void main(String[] arguments) throws Exception {
    Path folder =
        arguments.length > 0
            ? Files.createDirectories(Path.of(arguments[0]))
            : Files.createTempDirectory("audit");
    if (!Files.exists(folder.resolve("data"))) {
      OrdersBench.saveAds(folder.resolve("ads"), "Client 7");
      OrdersBench.fillWithHistory(folder);
    }
    Files.writeString(folder.resolve("log.csv"), log(folder.resolve("data")));
    for (int run = 0; run < 3; run++) {
      // The shell's own account of its children includes the start of the JVM.
      Process timed =
          new ProcessBuilder(
                  "bash",
                  "-c",
                  "TIMEFORMAT='%U s user and %S s system CPU, in %R s'; time \"$0\" audit log.csv --data data --zone UTC -o audit.json 2>/dev/null",
                  Product.LAUNCHER.toString())
              .directory(folder.toFile())
              .inheritIO()
              .start();
      assertThat(timed.waitFor()).isZero();
    }
    System.out.println(
        Json.read(Files.readString(folder.resolve("audit.json")), JsonNode.class)
            .get("items")
            .findValuesAsText("verdict")
            .stream()
            .collect(Collectors.groupingBy(verdict -> verdict, Collectors.counting())));
    if (arguments.length == 0) {
      Folders.deleteTree(folder);
    }
  }

  /** Its clock is 7 s ahead, and one spot in a hundred is 20 minutes out. */
  private static String log(Path dataDir) {
    Random random = new Random(1);
    DateTimeFormatter format =
        DateTimeFormatter.ofPattern("MM/dd/yy,h:mm:ss a", Locale.US).withZone(ZoneOffset.UTC);
    try (StoreReader store = new StoreReader(StoreSettings.in(dataDir))) {
      List<Detection> airings =
          StreamSupport.stream(
                  store
                      .airings()
                      .oldestFirst(
                          new AiringFilter(null, "Client 7", null, null, null, null, Map.of()))
                      .spliterator(),
                  false)
              .toList();
      return "Station,Advertiser,Air Date,Air Time,Length,Ad-ID,Rate,Program\n"
          + IntStream.range(0, SPOTS)
              .mapToObj(
                  row -> {
                    Detection aired = airings.get(row % airings.size());
                    long lateSeconds = row >= airings.size() || random.nextInt(100) == 0 ? 1207 : 7;
                    return "%s,Client 7,%s,:30,%s,45.50,News\n"
                        .formatted(
                            aired.channel(),
                            format.format(aired.start().plusSeconds(lateSeconds)),
                            aired.templateId());
                  })
              .collect(Collectors.joining());
    }
  }
}
