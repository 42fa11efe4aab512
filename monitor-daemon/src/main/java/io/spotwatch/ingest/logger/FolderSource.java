package io.spotwatch.ingest.logger;

import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import io.spotwatch.base.time.Throttle;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.Source;
import io.spotwatch.ingest.file.LoggedPlayback;
import io.spotwatch.ingest.file.Playback;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.ledger.SearchedFiles;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.MDC;

/**
 * Plays a logger's files as they are finished. After the newest it keeps the broadcast open, so an
 * ad that runs into the next file is published once, and whole.
 */
public final class FolderSource implements Source {
  private static final Duration LEAST_REST = Duration.ofSeconds(1);
  private static final Duration MOST_REST = Duration.ofMinutes(1);

  /**
   * A folder with a year of files is slow to list, and listing is to take no more than this share.
   */
  private static final int LISTING_SHARE = 200;

  private static final Duration PROGRESS_PERIOD = Duration.ofSeconds(1);
  private static final Duration FIRST_RETRY = Duration.ofMinutes(5);
  private static final Duration LAST_RETRY = Duration.ofDays(1);
  private static final Duration USUAL_FILE = Duration.ofHours(1);
  private static final Duration UNBROKEN = Duration.ofDays(365_000);

  /** Marks files as searched by the daemon. New ads reach old files through the archive instead. */
  private static final String SEARCH = "daemon";

  private record Retry(Deadline at, Duration after) {}

  private final FolderSettings settings;
  private final AudioInput input;
  private final SearchedFiles ledger;
  private final Supplier<Library> library;
  private final Ffmpeg ffmpeg;
  private final Clock clock;
  private final FolderListing listing;
  private final Listener listener;
  private final Throttle progressReports;
  private final Map<Recording, Retry> unreadable = new HashMap<>();

  /** The files that the open playback has been given, whose progress may not be stored yet. */
  private final Set<Recording> played = new HashSet<>();

  private volatile @Nullable Playback playback;
  private volatile boolean interrupted;
  private @Nullable Recording newest;
  private boolean isEnding;
  private Set<String> logged = Set.of();
  private Deadline listAt;
  private Deadline nextFileDue;

  public FolderSource(
      FolderSettings settings,
      AudioInput input,
      SearchedFiles ledger,
      Supplier<Library> library,
      Ffmpeg ffmpeg,
      Clock clock) {
    this.settings = settings;
    this.input = input;
    this.ledger = ledger;
    this.library = library;
    this.ffmpeg = ffmpeg;
    this.clock = clock;
    listing = new FolderListing(input.channel(), settings, ffmpeg, clock);
    listener = new Listener();
    progressReports = new Throttle(clock, PROGRESS_PERIOD.multipliedBy(10));
    listAt = clock.deadlineIn(Duration.ZERO);
    nextFileDue = listAt;
  }

  @Override
  public String name() {
    return input.channel();
  }

  @Override
  public Duration step() throws IOException, InterruptedException {
    MDC.put(Threads.CHANNEL, name());
    Playback current = playback;
    if (current != null && !current.isPlayed()) {
      play(current);
      return AGAIN;
    }
    if (current != null) {
      boolean isStored = isEnding && current.isStored();
      current.reportProgress();
      if (isStored) {
        forgetPlayback();
      } else if (isEnding) {
        return Duration.ofMillis(100);
      }
    }
    if (listAt.hasPassed() && !interrupted) {
      look();
      return AGAIN;
    }
    return Collections.min(List.of(listAt.remaining(), PROGRESS_PERIOD));
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withPatience(Duration.ofMinutes(10));
  }

  @Override
  public void interrupt() {
    interrupted = true;
    Optional.ofNullable(playback).ifPresent(Playback::abandon);
  }

  @Override
  public void close() throws IOException {
    Playback current = playback;
    if (current != null) {
      current.abandon();
      current.reportProgress();
    }
  }

  private void play(Playback current) throws IOException, InterruptedException {
    try {
      current.step();
    } catch (RuntimeException bug) {
      // What was not stored is played again.
      current.abandon();
      forgetPlayback();
      throw bug;
    }
    if (current.isPlayed()) {
      isEnding = newest == null;
      current.setFlow(isEnding ? Feed.Flow.ENDED : Feed.Flow.PAUSED);
      listAt = clock.deadlineIn(Duration.ZERO);
    } else if (progressReports.tryAcquire()) {
      current.reportProgress();
    }
  }

  private void look() {
    long began = clock.steadyNanos();
    try {
      consider(listing.list());
    } catch (IOException failure) {
      input.down(settings.path() + ": " + InputException.explain(failure));
    }
    Duration rest = Duration.ofNanos(clock.steadyNanos() - began).multipliedBy(LISTING_SHARE);
    listAt =
        clock.deadlineIn(
            Collections.min(List.of(MOST_REST, Collections.max(List.of(LEAST_REST, rest)))));
  }

  private void consider(FolderListing.Contents contents) throws IOException {
    List<Recording> files = contents.finished();
    unreadable.keySet().retainAll(Set.copyOf(files));
    played.retainAll(Set.copyOf(files));
    SearchPlan plan =
        new SearchPlan(name(), files, ledger, search -> true, SearchPlan.reachFor(library.get()));
    logOnce(
        Stream.of(
                contents.problems().stream(),
                contents.warnings().stream(),
                plan.replacements().stream(),
                plan.redatings().stream()
                    .map(redating -> redating + ", so it is not searched again"))
            .flatMap(texts -> texts)
            .toList());
    Optional<Playlist> next =
        plan.playlists(file -> isDue(file) && !plan.isRedated(file), UNBROKEN).stream().findFirst();
    List<Path> toPlay =
        next.stream().flatMap(list -> list.own().stream()).map(Recording::path).toList();
    if (next.isPresent() && OpenFiles.beingWritten(toPlay).isEmpty()) {
      begin(next.get(), files);
    } else if (next.isPresent()) {
      Set<Path> open = OpenFiles.beingWritten(toPlay);
      List<Recording> closed = files.stream().filter(file -> !open.contains(file.path())).toList();
      consider(new FolderListing.Contents(closed, true, contents.problems(), contents.warnings()));
    } else if (!contents.isBeingWritten() && nextFileDue.hasPassed()) {
      Optional.ofNullable(playback).ifPresent(current -> current.setFlow(Feed.Flow.ENDED));
      isEnding = playback != null;
      input.down(
          files.isEmpty() && !contents.problems().isEmpty()
              ? contents.problems().get(0)
              : "the logger has written no new file in " + settings.path());
    }
  }

  private void logOnce(List<String> amiss) {
    Messages.abridged(amiss.stream().filter(text -> !logged.contains(text)).toList())
        .forEach(listener::warning);
    logged = Set.copyOf(amiss);
  }

  private void begin(Playlist next, List<Recording> files) {
    Playback current = playback;
    Recording last = next.own().get(next.own().size() - 1);
    boolean follows =
        newest != null
            && next.after().isEmpty()
            && !next.own().get(0).requireStart().isBefore(newest.requireStart())
            && !next.own().get(0).path().equals(newest.path());
    if (current != null && !follows) {
      // A file has come late, or has grown. What is undecided is played again afterwards.
      current.abandon();
      forgetPlayback();
      listAt = clock.deadlineIn(Duration.ZERO);
      return;
    }
    if (current != null) {
      next.own().forEach(current::append);
    } else {
      playback =
          new Playback(
              next,
              new PlaybackSettings(
                  new FileOptions(settings.track(), null),
                  settings.input(),
                  0,
                  settings.path().toString()),
              (station, programme) -> input,
              ffmpeg,
              listener);
    }
    played.addAll(next.own());
    newest = next.after().isEmpty() ? last : null;
    int index = files.indexOf(last);
    Duration interval =
        index > 0
            ? Duration.between(files.get(index - 1).requireStart(), last.requireStart())
            : USUAL_FILE;
    nextFileDue =
        clock.deadlineIn(
            Collections.min(List.of(interval, LAST_RETRY)).multipliedBy(2).plusMinutes(1));
  }

  private boolean isDue(Recording file) {
    Retry retry = unreadable.get(file);
    return retry == null ? !played.contains(file) : retry.at.hasPassed();
  }

  private void forgetPlayback() {
    playback = null;
    newest = null;
    isEnding = false;
    played.clear();
  }

  private final class Listener extends LoggedPlayback {
    Listener() {
      super(input);
    }

    /** The fault may be a share's or the host's, so the file is tried again, ever less often. */
    @Override
    public void unreadable(Recording file, String message) {
      super.unreadable(file, message);
      Retry earlier = unreadable.get(file);
      Duration after =
          earlier == null
              ? FIRST_RETRY
              : Collections.min(List.of(LAST_RETRY, earlier.after.multipliedBy(2)));
      unreadable.put(file, new Retry(clock.deadlineIn(after), after));
      input.down(message);
    }

    @Override
    public void searched(Recording file, Instant until, boolean isWhole) throws IOException {
      ledger.save(name(), SearchPlan.entryFor(file, until, isWhole, SEARCH));
    }
  }
}
