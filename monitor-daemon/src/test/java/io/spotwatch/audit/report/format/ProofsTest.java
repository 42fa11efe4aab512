package io.spotwatch.audit.report.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.io.Digests;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.support.Proofs;
import io.spotwatch.support.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.apache.pdfbox.Loader;
import org.apache.pdfbox.pdmodel.PDDocument;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class ProofsTest {
  private static final List<String> TITLES =
      List.of(
          "Größe Œuvre Ελλάδα Москва",
          "東京の広告",
          "한국어 광고",
          "إعلان تجاري",
          "פרסומת",
          "विज्ञापन",
          "โฆษณา",
          "(a) \\ <b> =1+1");

  @TempDir Path folder;

  private byte[] write(DocumentFormat format, Clips clips, List<List<String>> rows)
      throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    Letterhead from =
        new Letterhead(
            "Écoute <&> 株式会社", Letterhead.readLogo(Proofs.logo(folder.resolve("logo.png"))));
    try (Document document =
            format.open(out, new Heading("Proof of play", "times in UTC", from), clips);
        Table table = document.table("items", "As-run log", List.of("title", "id"))) {
      for (List<String> row : rows) {
        table.row(row);
      }
    }
    return out.toByteArray();
  }

  @Test
  void aPdfKeepsTextOfAnyScriptAndEveryRow() throws IOException {
    List<List<String>> rows =
        IntStream.range(0, 400)
            .mapToObj(
                at ->
                    List.of(
                        at < TITLES.size()
                            ? TITLES.get(at)
                            : at == 50 ? "long ".repeat(300) : "字" + at + (char) ('一' + at),
                        "id-" + at + "."))
            .toList();

    byte[] pdf = write(DocumentFormat.PDF, Clips.NONE, rows);

    assertThat(Proofs.pdfText(pdf))
        .contains(TITLES)
        .contains(rows.stream().map(row -> row.get(1)).toList())
        .contains("Écoute <&> 株式会社", "字399" + (char) ('一' + 399), "Page 2 of");
    Files.write(Files.createDirectories(Path.of("target/screenshots")).resolve("scripts.pdf"), pdf);
    try (PDDocument document = Loader.loadPDF(pdf)) {
      assertThat(document.getPage(0).getResources().getXObjectNames()).as("the logo").hasSize(1);
    }
  }

  @ParameterizedTest
  @EnumSource(names = {"PDF", "ZIP"})
  void aProofBeginsToArriveBeforeItsFirstRow(DocumentFormat format) throws IOException {
    ByteArrayOutputStream out = new ByteArrayOutputStream();

    try (Document document = format.open(out, "Proof of play", "");
        Table table = document.table("items", "As-run log", List.of("title"))) {
      assertThat(out.size()).isPositive();
      table.row(List.of("Anvils"));
    }
  }

  @Test
  void aZipInAnyScriptPassesItsOwnChecksumsOnceUnzipped() throws Exception {
    Path audio = Files.writeString(folder.resolve("clip.ogg"), "audio");
    Clips.Clip clip =
        new Clips.Clip(
            new FolderStore(folder).get("clip.ogg"),
            Evidence.of("audio/ogg", Files.size(audio), Digests.of(audio), null, 1),
            "Rádio 東京",
            LocalDateTime.parse("2026-01-05T06:00:15"),
            "CAFÉ");
    Path proof =
        Files.write(
            folder.resolve("proof.zip"),
            write(DocumentFormat.ZIP, id -> clip, List.of(List.of("title", "id"))));

    Tools.run(Tools.need("unzip", "unzip"), proof, "-d", folder);

    assertThat(Tools.run("env", "-C", folder, "sha256sum", "-c", "SHA256SUMS.txt"))
        .contains("clips/Rádio_東京_2026-01-05_06-00-15_CAFÉ.ogg: OK");
  }

  @Test
  void aZipHasEachClipUnderAHarmlessNameWithItsChecksumOrSaysWhyNot() throws IOException {
    Path audio = Files.writeString(folder.resolve("clip.ogg"), "audio");
    Files.writeString(folder.resolve("altered.ogg"), "other");
    String digest = Digests.of(audio);
    Clips clips =
        id ->
            id.equals("gone")
                ? new Clips.Missing("it has passed its retention")
                : new Clips.Clip(
                    new FolderStore(folder).get(id.equals("altered") ? "altered.ogg" : "clip.ogg"),
                    Evidence.of("audio/ogg", 0, digest, null, 1),
                    id,
                    LocalDateTime.parse("2026-01-05T06:00:15"),
                    "ad #1");

    Map<String, byte[]> files =
        Proofs.unzip(
            write(
                DocumentFormat.ZIP,
                clips,
                Stream.of("../../etc/x", "東京", "Fm", "fm", "gone", "altered")
                    .map(id -> List.of("<script>", id))
                    .toList()));

    assertThat(files.keySet())
        .containsExactly(
            "clips/_etc_x_2026-01-05_06-00-15_ad_1.ogg",
            "clips/東京_2026-01-05_06-00-15_ad_1.ogg",
            "clips/Fm_2026-01-05_06-00-15_ad_1.ogg",
            "clips/fm_2026-01-05_06-00-15_ad_1_2.ogg",
            "index.html",
            "airings.xlsx",
            "SHA256SUMS.txt");
    assertThat(new String(files.remove("SHA256SUMS.txt"), UTF_8).lines())
        .containsExactlyElementsOf(
            files.entrySet().stream()
                .map(file -> Digests.of(file.getValue()) + "  " + file.getKey())
                .toList());
    assertThat(new String(files.get("index.html"), UTF_8))
        .contains(
            "src=\"clips/%E6%9D%B1%E4%BA%AC_",
            "passed its retention",
            "no longer matches",
            "Airings without a clip: 2",
            "data:image/png",
            "&lt;&amp;&gt; 株式会社")
        .doesNotContain("<script>");
    assertThat(Proofs.text(files.get("airings.xlsx"))).contains(digest, "clips/Fm_");
  }
}
