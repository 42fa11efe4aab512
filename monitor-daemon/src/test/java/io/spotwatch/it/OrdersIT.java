package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.Json;
import io.spotwatch.support.Product;
import io.spotwatch.support.Proofs;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An agency's sheet on the command line, against a folder that a daemon in New York filled. */
class OrdersIT {
  private static final String SHEET =
      "Station,ISCI,Date,Plage,Spots,Rate\nwest,coffee,2026-01-04,10p-11p,2,$50\n";

  @TempDir static Path folder;

  @BeforeAll
  static void listen() throws IOException {
    Studio.saveAds(folder.resolve("ads"));
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    try (Product daemon =
        Product.daemon(
            folder,
            """
        timeZone: America/New_York
        channels: [{id: west, timeZone: America/Los_Angeles, file: {path: radio.wav, start: 2026-01-05T06:00:00Z}}]
        """)) {
      daemon.awaitDetections(2);
      daemon.stop();
    }
    Files.writeString(folder.resolve("order.csv"), SHEET);
  }

  @Test
  void aColumnIsMappedOnceAndTheChannelsOwnZoneIsUsed() throws IOException {
    Product.Finished refused =
        Product.run(2, folder, "reconcile", "order.csv", "--data", "data", "--preview");
    Product.Finished preview =
        Product.run(
            0,
            folder,
            "reconcile",
            "order.csv",
            "--data",
            "data",
            "--preview",
            "--column",
            "Plage=time");
    Product.Finished verdicts =
        Product.run(0, folder, "reconcile", "order.csv", "--data", "data", "--format", "json");

    assertThat(refused.err()).contains("--column \"Plage=time\"");
    assertThat(refused.out()).containsPattern("Plage +10p-11p");
    assertThat(preview.out()).contains("1 line, 2 units", "22:00-23:00", "America/Los_Angeles");
    assertThat(verdicts.err()).contains("Plage=time");
    assertThat(Product.run(0, folder, "report", "--data", "data", "--channel", "east").out())
        .contains("times in America/New_York");
    JsonNode result = Json.read(verdicts.out(), JsonNode.class);
    assertThat(result.at("/items/0/localTime").asText()).isEqualTo("2026-01-04 22:00:04");
    assertThat(result.at("/lines/0/valueDelivered").asDouble()).isEqualTo(50);
  }

  @Test
  void anOutputThatWouldDestroyAnInputOrBelieItsNameIsRefused() throws IOException {
    Files.createSymbolicLink(folder.resolve("link.csv"), folder.resolve("order.csv"));

    assertThat(
            Product.run(2, folder, "reconcile", "order.csv", "--data", "data", "-o", "link.csv")
                .err())
        .contains("one of the inputs");
    assertThat(Product.run(2, folder, "report", "--data", "data", "-o", "data/spotwatch.db").err())
        .contains("one of the inputs");
    assertThat(Product.run(2, folder, "report", "--data", "data", "-o", "proof.docx").err())
        .contains("cannot be written as .docx");
    assertThat(folder.resolve("order.csv")).hasContent(SHEET);
    assertThat(folder.resolve("proof.docx")).doesNotExist();
  }

  @Test
  void aLogIsAuditedAgainstItsOrderAndItsStationIsRemembered() throws IOException {
    String log =
        "Air Date,Air Time,Ad-ID,Rate\n2026-01-04,10:00:07 PM,coffee,50\n2026-01-04,11:30:00 PM,coffee,50\n";
    Files.writeString(folder.resolve("post 1-4.csv"), log);
    Files.writeString(folder.resolve("post 1-11.csv"), log);
    Files.writeString(folder.resolve("buy.csv"), SHEET.replace("Plage", "Time"));

    assertThat(Product.run(2, folder, "audit", "post 1-4.csv", "--data", "data").err())
        .contains("--set \"channel=NAME\"");
    Product.Finished table =
        Product.run(0, folder, "audit", "post 1-4.csv", "--data", "data", "--channel", "west");
    JsonNode next =
        Json.read(
            Product.run(
                    0,
                    folder,
                    "audit",
                    "post 1-11.csv",
                    "--data",
                    "data",
                    "--order",
                    "buy.csv",
                    "--format",
                    "json")
                .out(),
            JsonNode.class);
    Product.run(
        0,
        folder,
        "audit",
        "post 1-4.csv",
        "--data",
        "data",
        "--order",
        "buy.csv",
        "-o",
        "report.pdf");

    assertThat(table.err()).contains("the log's clock is 3 s ahead");
    assertThat(SampleStore.cells(next.get("items"), "verdict", "loggedStart"))
        .containsExactly(
            "confirmed 2026-01-04T22:00:07-08:00", "unverifiable 2026-01-04T23:30:00-08:00");
    assertThat(SampleStore.cells(next.get("lines"), "bought", "billed", "aired"))
        .containsExactly("2 1 1", "0 1 0");
    assertThat(Proofs.text(Files.readAllBytes(folder.resolve("report.pdf"))))
        .contains("Discrepancy report", "no unit was bought")
        .doesNotContain("post 1-4");
    assertThat(
            Product.run(2, folder, "audit", "post 1-4.csv", "post 1-11.csv", "--data", "data")
                .err())
        .contains("the same file");
  }
}
