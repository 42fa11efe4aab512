package io.spotwatch.match.library;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.entry;
import static org.assertj.core.api.Assertions.within;
import static org.junit.jupiter.params.provider.Arguments.arguments;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.Flight;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.engine.Spotters;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Random;
import java.util.Set;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class TemplateFolderTest {
  private static final ZoneId BERLIN = ZoneId.of("Europe/Berlin");
  private static final Sound AD = Sound.ad(1, 2);
  private static final String CLEAN =
      "file,id,advertiser,kind,activeFrom,activeTo,channels,Agency\nad.wav,ACME1,Müller & Söhne,music,2026-01-19,2026-02-01,a|b,Øst\n";

  @TempDir Path ads;
  @TempDir Path cache;
  private TemplateFolder folder;

  @BeforeEach
  void addAnAd() throws IOException {
    AD.save(ads.resolve("ad.wav"));
    folder = open();
  }

  private TemplateFolder open() {
    return new TemplateFolder(
        ads,
        MatcherSettings.DEFAULT,
        Conventions.in(BERLIN),
        new Fingerprinter(Tools.FFMPEG, cache));
  }

  private void manifest(String text) throws IOException {
    Files.writeString(ads.resolve("templates.csv"), text);
  }

  /** A change is read once it has stood still from one look to the next. */
  private Library settle() {
    assertThat(folder.reload()).isEmpty();
    return folder.reload().orElseThrow();
  }

  private static List<String> ids(Library library) {
    return library.entries().stream().map(entry -> entry.template().id()).toList();
  }

  static Stream<Arguments> manifests() {
    return Stream.of(
        arguments(CLEAN, "UTF-8"),
        arguments("\uFEFF" + CLEAN.replace("\n", "\r\n"), "UTF-8"),
        arguments(
            "sep=;\nWinter ads, as booked;;\n;;\n" + CLEAN.replace(',', ';') + ";;;\n",
            "windows-1252"),
        arguments(
            CLEAN
                .replace("file,id", " File Name , ID")
                .replace("activeFrom", "ACTIVE_FROM")
                .replace("ad.wav", "AD.WAV"),
            "UTF-8"),
        arguments(
            CLEAN.replace("2026-01-19", "19.01.2026").replace("2026-02-01", "1.2.26"), "UTF-8"),
        arguments(
            CLEAN.replace("2026-01-19", "1/19/2026").replace("2026-02-01", "2/1/2026 0:00"),
            "UTF-8"),
        arguments(
            CLEAN
                .replace("2026-01-19", "19-Jan-26")
                .replace("2026-02-01", "\"Sunday, February 1, 2026\""),
            "UTF-8"));
  }

  @ParameterizedTest
  @MethodSource("manifests")
  void theManifestLoadsAsPeopleSaveIt(String text, String encoding) throws IOException {
    Files.write(ads.resolve("templates.csv"), text.getBytes(Charset.forName(encoding)));

    Library library = folder.load();

    assertThat(library.problems()).isEmpty();
    Template template = library.find("ACME1").orElseThrow().template();
    assertThat(template.kind()).isEqualTo(TemplateKind.MUSIC);
    assertThat(template.metadata())
        .containsExactly(entry("advertiser", "Müller & Söhne"), entry("Agency", "Øst"));
    assertThat(template.flight())
        .extracting(Flight::from, Flight::until, Flight::channels)
        .containsExactly(
            Instant.parse("2026-01-18T23:00:00Z"),
            Instant.parse("2026-02-01T23:00:00Z"),
            Set.of("a", "b"));
  }

  @Test
  void anAmbiguousDateNamesItsCellAndTheSettingThatSettlesIt() throws IOException {
    manifest("file,activeFrom\nad.wav,01/02/2026\n");

    Library library = folder.load();

    assertThat(library.problems())
        .singleElement()
        .asString()
        .contains("templates.csv, cell B2", "01/02/2026", "dateOrder");
    assertThat(ids(library)).containsExactly("ad");
  }

  @Test
  void aBadEditChangesNothingAndIsReported() throws IOException {
    manifest(CLEAN);
    Catalog before = folder.load().catalog();

    manifest("file,id,kind\nad.wav,OTHER,jingle\n");
    Files.writeString(ads.resolve("ad.wav"), "overwritten by mistake");
    Library after = settle();

    assertThat(after.catalog()).isSameAs(before);
    assertThat(after.problems())
        .hasSize(2)
        .anyMatch(problem -> problem.contains("cell C2") && problem.contains("not applied"))
        .anyMatch(problem -> problem.contains("previous version"));
  }

  @Test
  void aManifestEmptiedByAFailedSaveChangesNoId() throws IOException {
    manifest(CLEAN);
    folder.load();

    manifest("");
    Library after = settle();

    assertThat(ids(after)).containsExactly("ACME1");
    assertThat(after.problems()).singleElement().asString().contains("templates.csv", "empty");
  }

  @Test
  void addedReplacedAndRemovedFilesAreTakenUp() throws IOException {
    Fingerprint first = folder.load().entries().get(0).template().fingerprint();

    Sound.ad(2, 2).save(ads.resolve("new.wav"));
    assertThat(settle().entries())
        .hasSize(2)
        .first()
        .extracting(entry -> entry.template().fingerprint())
        .isSameAs(first);
    Sound.ad(3, 3).save(ads.resolve("new.wav"));
    assertThat(settle().find("new").orElseThrow().template().seconds()).isEqualTo(3);
    Files.delete(ads.resolve("ad.wav"));
    assertThat(ids(settle())).containsExactly("new");
    assertThat(folder.reload()).isEmpty();
  }

  @Test
  void aFileBeingCopiedInIsLoadedOnceItIsWhole() throws IOException {
    byte[] mp3 =
        Files.readAllBytes(
            Tools.ffmpeg(Sound.ad(2, 8).save(cache.resolve("m.wav")), "", cache.resolve("m.mp3")));
    folder.load();

    for (int quarter = 1; quarter <= 4; quarter++) {
      Files.write(ads.resolve("new.mp3"), Arrays.copyOf(mp3, mp3.length * quarter / 4));
      assertThat(folder.reload()).isEmpty();
    }

    assertThat(folder.reload().orElseThrow().find("new").orElseThrow().template().seconds())
        .isCloseTo(8, within(0.1));
  }

  @Test
  void aFolderThatGoesAwayLeavesTheLibraryInUse() throws IOException {
    LiveLibrary live = new LiveLibrary(folder).load();

    Folders.deleteTree(ads);
    live.poll();

    assertThat(ids(live.get())).containsExactly("ad");
    assertThat(live.get().problems()).singleElement().asString().contains("no such file or folder");
  }

  @Test
  void theCacheSparesDecodingAndIsKeyedByContent() throws IOException {
    Tools.ffmpeg(ads.resolve("ad.wav"), "", ads.resolve("coded.flac"));
    byte[] computed = folder.load().find("coded").orElseThrow().template().fingerprint().toBytes();
    Files.move(ads.resolve("coded.flac"), ads.resolve("renamed.flac"));

    Library cached =
        new TemplateFolder(
                ads,
                MatcherSettings.DEFAULT,
                Conventions.in(BERLIN),
                new Fingerprinter(new Ffmpeg(Path.of("no-ffmpeg")), cache))
            .load();

    assertThat(cached.find("renamed").orElseThrow().template().fingerprint().toBytes())
        .isEqualTo(computed);
  }

  @Property(tries = 100, seed = "1")
  void aDamagedCacheEntryIsNeverUsed(@ForAll SpotterKind spotter, @ForAll long seed) {
    short[] samples = AD.toSamples();
    Excerpt excerpt =
        new Excerpt(
            samples.length + 9,
            9,
            samples.length + 9,
            List.of(new Excerpt.Finding(Excerpt.Kind.POP, 0, 9)));
    byte[] entry =
        Fingerprinter.encode(
            new Fingerprinter.Print(
                "", excerpt, false, Spotters.fingerprint(spotter, samples, TemplateKind.SPOT)));
    assertThat(
            Fingerprinter.encode(Objects.requireNonNull(Fingerprinter.decode(entry, "", spotter))))
        .isEqualTo(entry);
    Random random = new Random(seed);
    int at = random.nextInt(random.nextBoolean() ? 44 : entry.length);
    byte[] flipped = entry.clone();
    flipped[at] ^= (byte) (1 + random.nextInt(255));

    assertThat(Fingerprinter.decode(flipped, "", spotter)).isNull();
    assertThat(Fingerprinter.decode(Arrays.copyOf(entry, at), "", spotter)).isNull();
  }
}
