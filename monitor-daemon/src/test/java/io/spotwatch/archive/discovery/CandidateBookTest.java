package io.spotwatch.archive.discovery;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.tuple;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.CandidateLog;
import io.spotwatch.ledger.Store;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Template;
import io.spotwatch.match.library.Fingerprinter;
import io.spotwatch.match.library.LibraryEditor;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.TemplateFolder;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Stores;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Merging a candidate into an ad. */
class CandidateBookTest {
  private static final CandidateLog.Entry FOUND =
      new CandidateLog.Entry(
          "found", 1, 9, Set.of(), Bus.START, CandidateLog.State.NEW, null, null);
  @TempDir Path folder;
  private Store store;
  private LiveLibrary library;
  private LibraryEditor editor;

  @BeforeEach
  void offerOne() throws IOException {
    store = Stores.open(folder.resolve("data"));
    library =
        new LiveLibrary(
                new TemplateFolder(
                    Studio.saveAds(folder),
                    MatcherSettings.DEFAULT,
                    Conventions.in(ZoneOffset.UTC),
                    new Fingerprinter(Tools.FFMPEG, folder.resolve("cache"))))
            .load();
    editor = new LibraryEditor(library);
    store.candidates().save(List.of(FOUND));
    book().clips().write(FOUND.id(), Sound.ad(7, 10).toSamples());
  }

  @AfterEach
  void close() {
    store.close();
  }

  private CandidateBook book() {
    return new CandidateBook(store.candidates(), store.objects(), library, Clock.SYSTEM);
  }

  @Test
  void itKeepsItsDraggedEdgesAndFollowsItsAd() throws IOException {
    book().merge(FOUND.id(), "tyres", 2.0, 7.0, () -> editor);
    editor.edit("tyres", Map.of("advertiser", "Zoom Ltd"));

    Template version = library.get().find("tyres-2").orElseThrow().template();
    assertThat(version.seconds()).isEqualTo(5);
    assertThat(version.metadata()).containsEntry("advertiser", "Zoom Ltd");
    assertThatThrownBy(() -> book().merge(FOUND.id(), "tyres", null, null, () -> editor))
        .hasMessageContaining("merged already");
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aKillLeavesItMergedOnceOrNotAtAll(boolean wasAdded) throws IOException {
    store.candidates().save(List.of(FOUND.as(CandidateLog.State.NEW, "tyres-2", null)));
    if (wasAdded) {
      editor.add(
          Path.of(book().clips().file(FOUND.id()).toString()),
          "clip.wav",
          "tyres-2",
          Map.of("versionOf", "tyres"),
          false);
    }

    book().finishDecisions(editor);

    assertThat(store.candidates().all())
        .extracting(CandidateLog.Entry::state, CandidateLog.Entry::templateId)
        .containsExactly(
            wasAdded
                ? tuple(CandidateLog.State.MERGED, "tyres-2")
                : tuple(CandidateLog.State.NEW, null));
    assertThat(library.get().entries()).hasSize(wasAdded ? 3 : 2);
  }
}
