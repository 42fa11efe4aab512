package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class LibraryEditorTest {
  @TempDir Path folder;
  private Path ads;
  private Path upload;
  private LiveLibrary library;
  private LibraryEditor editor;

  @BeforeEach
  void open() throws IOException {
    ads = Studio.saveAds(folder);
    Files.write(
        ads.resolve("templates.csv"),
        "Winter ads\nFile;Advertiser;Agency\ncoffee.wav;Müller;Øst\n"
            .getBytes(Charset.forName("windows-1252")));
    upload = Sound.ad(3, 2).save(folder.resolve("upload"));
    library =
        new LiveLibrary(
                new TemplateFolder(
                    ads,
                    MatcherSettings.DEFAULT,
                    Conventions.in(ZoneOffset.UTC),
                    new Fingerprinter(Tools.FFMPEG, null)))
            .load();
    editor = new LibraryEditor(library);
  }

  @Test
  void aFileThatIsAddedAgainUnderAnotherIdIsPointedOut() throws IOException {
    editor.add(ads.resolve("tyres.wav"), "tyres.wav", "again", Map.of(), false);

    assertThat(editor.notes("again"))
        .singleElement()
        .asString()
        .contains("sounds the same as \"tyres\"");
    assertThat(editor.notes("coffee")).isEmpty();
  }

  @Test
  void anEditKeepsTheRestOfTheManifestAsItWas() throws IOException {
    editor.edit("tyres", Map.of("activeTo", "2026-03-01"));

    assertThat(ads.resolve("templates.csv"))
        .content(UTF_8)
        .isEqualTo(
            "\uFEFFWinter ads\r\nFile;Advertiser;Agency;activeTo\r\ncoffee.wav;Müller;Øst;\r\ntyres.wav;;;2026-03-01\r\n");
    assertThat(library.get().find("tyres").orElseThrow().template().flight().until())
        .isEqualTo("2026-03-02T00:00:00Z");
  }

  @Test
  void aTrimChangesTheTemplateAndIsCheckedBeforeItIsSaved() throws IOException {
    String before = library.get().find("coffee").orElseThrow().contentId();

    editor.edit("coffee", Map.of("trimStart", "1", "trimEnd", "4.5"));

    assertThatThrownBy(() -> editor.edit("coffee", Map.of("trimStart", "5")))
        .hasMessageContaining("at least 0.8 s");
    assertThatThrownBy(() -> editor.edit("coffee", Map.of("trimEnd", "late")))
        .hasMessageStartingWith("trimEnd: ");
    Library.Entry trimmed = library.get().find("coffee").orElseThrow();
    assertThat(trimmed.template().seconds()).isEqualTo(3.5);
    assertThat(trimmed.contentId()).isNotEqualTo(before);
    assertThat(library.get().problems()).isEmpty();
  }

  @Test
  void aReplacedFileDoesNotInheritTheTrim() throws IOException {
    editor.edit("coffee", Map.of("trimStart", "1"));

    editor.add(upload, "coffee.wav", null, Map.of(), true);

    assertThat(library.get().find("coffee").orElseThrow().template().seconds()).isEqualTo(2);
  }

  @ParameterizedTest
  @ValueSource(strings = {"../../etc/x", ".hidden", "-i", "a\\b:c", "=1+1", "# 1", "templates.csv"})
  void anyIdStaysInsideTheFolderAndKeepsItsSpelling(String id) throws IOException {
    editor.add(upload, "../x.wav", id, Map.of(), false);

    assertThat(library.get().find(id).orElseThrow().file().getParent()).isEqualTo(ads);
    assertThat(library.get().problems()).isEmpty();
  }

  @Test
  void whatIsRefusedChangesNothing() throws IOException {
    Library before = library.get();
    Path junk = Files.writeString(folder.resolve("junk"), "not audio");

    assertThatThrownBy(() -> editor.add(junk, "my ad.mp3", null, Map.of(), false))
        .hasMessageStartingWith("my ad.mp3: ");
    assertThatThrownBy(() -> editor.add(upload, "coffee.wav", null, Map.of(), false))
        .isInstanceOf(LibraryEditor.TakenIdException.class);
    assertThatThrownBy(
            () -> editor.add(upload, "new.wav", null, Map.of("activeFrom", "soon"), false))
        .hasMessageStartingWith("activeFrom: \"soon\" is not a date");
    assertThatThrownBy(() -> editor.remove("nobody"))
        .isInstanceOf(LibraryEditor.UnknownIdException.class);
    assertThat(library.get().catalog()).isSameAs(before.catalog());
  }

  @Test
  void whatIsReplacedOrRemovedIsKept() throws IOException {
    editor.add(upload, "coffee.wav", null, Map.of(), true);
    editor.remove("tyres");

    assertThat(library.get().entries())
        .singleElement()
        .satisfies(
            entry -> {
              assertThat(entry.template().seconds()).isEqualTo(2);
              assertThat(entry.template().metadata()).containsEntry("advertiser", "Müller");
            });
    assertThat(ads.resolve(".retired"))
        .isDirectoryRecursivelyContaining("glob:**/coffee.wav")
        .isDirectoryRecursivelyContaining("glob:**/tyres.wav");
  }
}
