package io.spotwatch.match.library;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.Flight;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class AgencyManifestTest {
  @TempDir Path folder;

  private Manifest read(String text) throws IOException {
    return Manifest.read(
        Files.writeString(folder.resolve("templates.csv"), text), Conventions.in(ZoneOffset.UTC));
  }

  @Test
  void anAgencysHeadersAreUnderstoodAndStayInTheMetadata() throws IOException {
    Manifest manifest =
        read(
            "Filename,Ad-ID,Client,Spot Title,Flight Start,Kill Date,Stations\nspring.wav,AD100,Acme,Spring,1/18/2027,1/24/2027,radio\n");

    assertThat(manifest.faults()).isEmpty();
    assertThat(manifest.lines())
        .singleElement()
        .satisfies(
            line -> {
              assertThat(line.id()).isEqualTo("AD100");
              assertThat(line.metadata())
                  .containsEntry("advertiser", "Acme")
                  .containsEntry("title", "Spring")
                  .containsEntry("Client", "Acme")
                  .doesNotContainKey("Filename");
              assertThat(line.flight())
                  .extracting(Flight::from, Flight::until, Flight::channels)
                  .containsExactly(
                      Instant.parse("2027-01-18T00:00:00Z"),
                      Instant.parse("2027-01-25T00:00:00Z"),
                      Set.of("radio"));
            });
  }

  @Test
  void anAdvertiserIsOneNameHoweverItsAccentsAreEncoded() throws IOException {
    Manifest manifest = read("file,advertiser\na.wav,Café\nb.wav,Cafe\u0301\n");

    assertThat(manifest.lines())
        .extracting(line -> line.metadata().get("advertiser"))
        .containsExactly("Café", "Café");
  }

  @ParameterizedTest
  @CsvSource({
    "Scadenza, 2027-01-24, head it activeFrom or activeTo",
    "Flight, 1/18/27-1/24/27, its cells are dates",
    "Radio Stations, radio, head it channels"
  })
  void anUnreadFlightOrListOfStationsIsAFault(String header, String cell, String remedy)
      throws IOException {
    assertThat(read("file," + header + "\nspring.wav," + cell).faults())
        .singleElement()
        .asString()
        .contains("column B", remedy);
  }

  @Test
  void otherDatesAreOnlyMetadataAndUnusedRowsAreNamed() throws IOException {
    Manifest manifest = read("Spring ads\nfile,Received,\nspring.wav,2027-01-04,x\n,2027-01-05,\n");

    assertThat(manifest.faults()).isEmpty();
    assertThat(String.join("\n", manifest.notes()))
        .contains("column C has no header", "were not used: 1, 4");
  }
}
