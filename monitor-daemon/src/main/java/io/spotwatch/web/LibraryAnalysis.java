package io.spotwatch.web;

import io.spotwatch.archive.similar.Relatives;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.engine.SharedAudio;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.LiveLibrary;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What takes long to learn about a library: which ads share audio, and which resemble each other.
 * It is worked out when first asked for, and again after each change. Only the latest is wanted, so
 * nothing queues up.
 */
public final class LibraryAnalysis implements Worker {
  private static final Logger LOG = LoggerFactory.getLogger(LibraryAnalysis.class);

  private final LiveLibrary library;
  private final Ffmpeg ffmpeg;
  private final Path cache;
  private final Wakeup wakeup = new Wakeup();
  private final Question<Relatives> relatives = new Question<>();
  private final Question<List<SharedAudio>> shared = new Question<>();

  public LibraryAnalysis(LiveLibrary library, Ffmpeg ffmpeg, Path cache) {
    this.library = library;
    this.ffmpeg = ffmpeg;
    this.cache = cache;
  }

  /** The answer if it comes within a moment; empty if the caller should ask again. */
  Optional<Relatives> relatives() throws InterruptedException, ExecutionException {
    return relatives.ask();
  }

  /** Like {@link #relatives}. */
  Optional<List<SharedAudio>> shared() throws InterruptedException, ExecutionException {
    return shared.ask();
  }

  @Override
  public Duration step() {
    relatives.answer(asked -> Relatives.of(asked, ffmpeg, cache));
    shared.answer(
        asked ->
            asked.entries().stream()
                .takeWhile(unused -> asked.catalog().equals(library.get().catalog()))
                .flatMap(entry -> sharedWithLater(asked, entry))
                .toList());
    return Duration.ofSeconds(10);
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(LiveLibrary.LONGEST_LOAD);
  }

  @Override
  public Wakeup wakeup() {
    return wakeup;
  }

  private Stream<SharedAudio> sharedWithLater(Library asked, Library.Entry entry) {
    try {
      return SharedAudio.findLater(asked.catalog(), entry.template(), entry.audio(ffmpeg)).stream();
    } catch (InputException changedSinceLoading) {
      LOG.warn("An ad was left out of the comparison: {}", changedSinceLoading.getMessage());
      return Stream.empty();
    }
  }

  private record Asked<T>(Library library, CompletableFuture<T> answer) {}

  private final class Question<T> {
    private volatile @Nullable Asked<T> latest;

    Optional<T> ask() throws InterruptedException, ExecutionException {
      Asked<T> asked = current();
      try {
        T answer = asked.answer.get(2, TimeUnit.SECONDS);
        // Work on a library that has since changed is broken off, so its answer may be partial.
        return asked.library.catalog().equals(library.get().catalog())
            ? Optional.of(answer)
            : Optional.empty();
      } catch (TimeoutException pending) {
        return Optional.empty();
      }
    }

    void answer(Function<Library, T> work) {
      Asked<T> asked = latest;
      if (asked != null && !asked.answer.isDone()) {
        try {
          asked.answer.complete(work.apply(asked.library));
        } catch (RuntimeException failure) {
          asked.answer.completeExceptionally(failure);
          throw failure;
        }
      }
    }

    private synchronized Asked<T> current() {
      Library now = library.get();
      Asked<T> asked = latest;
      if (asked == null
          || !asked.library.catalog().equals(now.catalog())
          || asked.answer.isCompletedExceptionally()) {
        asked = new Asked<>(now, new CompletableFuture<>());
        latest = asked;
        wakeup.signal();
      }
      return asked;
    }
  }
}
