package io.spotwatch.match.library;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.support.Released;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** The changes that people make to ads, as the folder has them afterwards. */
class LibraryEditsTest {
  @TempDir Path folder;
  private Path ads;
  private Path other;
  private LibraryEditor editor;

  @BeforeEach
  void addOne() throws IOException {
    ads = Files.createDirectories(folder.resolve("ads"));
    other = Studio.TYRES.save(folder.resolve("other.wav"));
    editor = new LibraryEditor(library());
    editor.add(
        Studio.COFFEE.save(folder.resolve("SUB001.wav")),
        "SUB001.wav",
        null,
        Map.of("advertiser", "North", "trimEnd", "5"),
        false);
  }

  private LiveLibrary library() {
    return new LiveLibrary(
            new TemplateFolder(
                ads,
                MatcherSettings.DEFAULT,
                Conventions.in(ZoneOffset.UTC),
                new Fingerprinter(Tools.FFMPEG, folder.resolve("cache"))))
        .load();
  }

  private List<String> loaded() {
    Library library = library().get();
    assertThat(library.problems()).isEmpty();
    return library.entries().stream()
        .map(
            entry ->
                "%s %s %.0f"
                    .formatted(
                        entry.template().id(),
                        entry.template().metadata().get("advertiser"),
                        entry.template().seconds()))
        .toList();
  }

  @Test
  void anIdInAnotherCaseTakesNothingFromTheAdThatHasIt() throws IOException {
    assertThatThrownBy(
            () -> editor.add(other, "sub001.wav", null, Map.of("advertiser", "South"), false))
        .isInstanceOf(ConflictException.class)
        .hasMessageContaining("SUB001");
    assertThatThrownBy(() -> editor.add(other, "x.wav", "..", Map.of(), false))
        .hasMessageContaining("only dots");

    Files.copy(other, ads.resolve("sub001.wav"));
    assertThat(loaded()).containsExactly("SUB001 North 5", "sub001 null 12");
    editor.edit("sub001", Map.of("advertiser", "South"));
    assertThat(loaded()).containsExactly("SUB001 North 5", "sub001 South 12");
  }

  @Test
  void aVersionFollowsItsAdThroughEditsRetiringAndRestoring() throws IOException {
    editor.add(other, "other.wav", null, Map.of("advertiser", "Unknown"), false);
    editor.edit("OTHER", Map.of("versionOf", "sub001"));
    assertThatThrownBy(() -> editor.edit("SUB001", Map.of("versionOf", "other")))
        .hasMessageContaining("into itself");

    editor.edit("SUB001", Map.of("id", "N/1", "advertiser", "=Nord"));
    assertThat(loaded()).containsExactly("N/1 =Nord 5", "other =Nord 12");
    editor.remove("n/1");
    assertThat(loaded()).isEmpty();
    editor.restore("N/1", Map.of());

    assertThat(loaded()).containsExactly("N/1 =Nord 5", "other =Nord 12");
    assertThat(editor.restorable()).isEmpty();
  }

  @ParameterizedTest
  @ValueSource(ints = {-1, 0, 1, 2, 3})
  void aReplacementIsWholeOrAbsentWhereverAKillFalls(int movesDone) throws IOException {
    Path master = ads.resolve("SUB001.wav");
    Path shelved = Files.createDirectories(ads.resolve(".retired/1")).resolve("SUB001.wav");
    try (FolderEdit edit = new FolderEdit(ads)) {
      edit.move(master, shelved);
      edit.write(master, Files.readAllBytes(other));
      edit.write(
          ads.resolve("templates.csv"), "file,advertiser\nSUB001.wav,South\n".getBytes(UTF_8));
      edit.prepare();
    }
    List<List<Path>> moves =
        List.of(
            List.of(master, shelved),
            List.of(ads.resolve(".edit/1"), master),
            List.of(ads.resolve(".edit/2"), ads.resolve("templates.csv")));
    for (List<Path> move :
        movesDone < 0
            ? List.of(List.of(ads.resolve(".edit"), ads.resolve(".edit-draft")))
            : moves.subList(0, movesDone)) {
      Files.move(move.get(0), move.get(1), StandardCopyOption.REPLACE_EXISTING);
    }

    assertThat(loaded()).containsExactly(movesDone < 0 ? "SUB001 North 5" : "SUB001 South 12");
    assertThat(ads.toFile().list())
        .containsExactlyInAnyOrder("SUB001.wav", "templates.csv", ".lock", ".retired");
  }

  @Test
  void aShelfAndAnUnfinishedEditOfVersion1AreRead() throws IOException {
    Path shelf = Files.createDirectories(ads.resolve(".retired/1"));
    Files.copy(Released.file("version-6/rows.json"), shelf.resolve(".rows.json"));
    Files.copy(other, shelf.resolve("first.wav"));
    Files.copy(
        Released.file("version-6/plan.json"),
        Files.createDirectories(ads.resolve(".edit")).resolve("plan.json"));
    Files.writeString(ads.resolve(".edit/0"), "file,advertiser\nSUB001.wav,South\n");

    editor.restore("renamed", Map.of());

    assertThat(loaded()).containsExactly("SUB001 South 6", "renamed Acme 12");
  }
}
