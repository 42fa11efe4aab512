package io.spotwatch.web;

import io.spotwatch.audio.Ffmpeg;
import io.spotwatch.concurrent.Threads;
import io.spotwatch.io.InputException;
import io.spotwatch.library.Library;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.SharedAudio;
import io.spotwatch.similar.Relatives;
import io.spotwatch.store.DataFolder;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What takes long to learn about a library: which ads share audio, and which resemble each other.
 * It is worked out in the background when first asked for, and again after each change.
 */
final class LibraryAnalysis {
  private final ExecutorService worker =
      Executors.newSingleThreadExecutor(task -> Threads.daemon("library-study", task));
  private @Nullable Catalog studied;
  private @Nullable CompletableFuture<Relatives> relatives;
  private @Nullable CompletableFuture<List<SharedAudio>> shared;

  synchronized CompletableFuture<Relatives> relatives(Backend backend) {
    Library library = current(backend);
    if (relatives == null) {
      relatives =
          CompletableFuture.supplyAsync(
              () ->
                  Relatives.of(
                      library,
                      backend.ffmpeg(),
                      DataFolder.cacheIn(backend.store().folder().path())),
              worker);
    }
    return relatives;
  }

  synchronized CompletableFuture<List<SharedAudio>> shared(Backend backend) {
    Library library = current(backend);
    if (shared == null) {
      shared =
          CompletableFuture.supplyAsync(
              () ->
                  library.entries().stream()
                      .takeWhile(
                          unused -> library.catalog().equals(backend.library().get().catalog()))
                      .flatMap(entry -> sharedWithLater(library, entry, backend.ffmpeg()))
                      .toList(),
              worker);
    }
    return shared;
  }

  /** The result if it comes within a moment; empty if the caller should ask again. */
  static <T> Optional<T> soon(CompletableFuture<T> work)
      throws InterruptedException, ExecutionException {
    try {
      return Optional.of(work.get(2, TimeUnit.SECONDS));
    } catch (TimeoutException pending) {
      return Optional.empty();
    }
  }

  private static Stream<SharedAudio> sharedWithLater(
      Library library, Library.Entry entry, Ffmpeg ffmpeg) {
    try {
      return SharedAudio.findLater(library.catalog(), entry.template(), entry.audio(ffmpeg))
          .stream();
    } catch (InputException changedSinceLoading) {
      return Stream.empty();
    }
  }

  private Library current(Backend backend) {
    Library library = backend.library().get();
    if (!library.catalog().equals(studied)) {
      studied = library.catalog();
      relatives = null;
      shared = null;
    }
    return library;
  }
}
