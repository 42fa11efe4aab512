package io.spotwatch.ledger.journal;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.event.CoverageInterval;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.base.io.Folders;
import io.spotwatch.ledger.EventSink;
import io.spotwatch.ledger.ad.TemplatePeriod;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Objects;
import java.util.function.LongSupplier;
import java.util.regex.Pattern;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The events that the store does not have yet, as numbered files. One thread adds to it, and one
 * takes from it.
 */
public final class Journal implements EventSink {
  public static final String FOLDER = "waiting";

  private static final Logger LOG = LoggerFactory.getLogger(Journal.class);
  private static final Pattern NAME = Pattern.compile("(\\d{1,18})\\.(json|clip|refused)");
  private static final int VERSION = 1;

  /** {@code filesVersion} is that of the shared files that it was loaded from. */
  record LibraryChange(
      Map<String, TemplatePeriod.Details> templates, Instant loadedAt, long filesVersion) {}

  /** One of the four is set. */
  record Event(
      int version,
      @Nullable Detection detection,
      @Nullable Signal signal,
      @Nullable List<CoverageInterval> heard,
      @Nullable LibraryChange library) {}

  record Entry(long seq, Event event, @Nullable Path clip) {}

  private final Path folder;
  private final LongSupplier filesVersion;
  private final Wakeup wakeup = new Wakeup();
  private volatile long newest;

  /** Every entry up to this one is in the store. */
  private volatile long forwarded;

  public Journal(Path dataDir, LongSupplier filesVersion) throws IOException {
    folder = Files.createDirectories(dataDir.resolve(FOLDER));
    this.filesVersion = filesVersion;
    LongSummaryStatistics found = numbers(folder, "json|clip").summaryStatistics();
    newest = numbers(folder, ".*").max().orElse(0);
    forwarded = found.getCount() == 0 ? newest : found.getMin() - 1;
  }

  /** Whether a data folder has events left from an earlier run. */
  public static boolean hasEvents(Path dataDir) {
    return numbers(dataDir.resolve(FOLDER), "json").findAny().isPresent();
  }

  /** Whether it is new is not known yet. */
  @Override
  public boolean detection(Detection detection, @Nullable Path clip) throws IOException {
    Path kept = file(newest + 1, "clip");
    if (clip != null) {
      Files.move(clip, kept, StandardCopyOption.REPLACE_EXISTING);
    }
    try {
      add(new Event(VERSION, detection, null, null, null));
    } catch (IOException failure) {
      if (clip != null) {
        Files.move(kept, clip);
      }
      throw failure;
    }
    return true;
  }

  @Override
  public void signal(Signal signal) throws IOException {
    add(new Event(VERSION, null, signal, null, null));
  }

  @Override
  public void heard(List<CoverageInterval> times) throws IOException {
    add(new Event(VERSION, null, null, times, null));
  }

  @Override
  public void library(Map<String, TemplatePeriod.Details> templates, Instant loadedAt)
      throws IOException {
    add(
        new Event(
            VERSION,
            null,
            null,
            null,
            new LibraryChange(templates, loadedAt, filesVersion.getAsLong())));
  }

  public long waiting() {
    return newest - forwarded;
  }

  long newest() {
    return newest;
  }

  long forwarded() {
    return forwarded;
  }

  Wakeup wakeup() {
    return wakeup;
  }

  Path folder() {
    return folder;
  }

  /** Those that are left, up to a number. */
  List<Entry> through(long last) throws IOException {
    List<Entry> entries = new ArrayList<>();
    for (long seq = forwarded + 1; seq <= last; seq++) {
      try {
        Event event =
            Json.read(new String(Files.readAllBytes(file(seq, "json")), UTF_8), Event.class);
        if (event.version > VERSION) {
          throw new IOException(
              file(seq, "json")
                  + ": this is from a newer Spotwatch, and was left untouched; upgrade Spotwatch");
        }
        entries.add(
            new Entry(seq, event, Files.exists(file(seq, "clip")) ? file(seq, "clip") : null));
      } catch (NoSuchFileException done) {
        if (!Files.exists(file(seq, "refused"))) {
          remove(seq);
        }
      } catch (IllegalArgumentException damaged) {
        setAside(seq, "it is damaged");
      }
    }
    return entries;
  }

  void remove(long seq) throws IOException {
    Files.deleteIfExists(file(seq, "json"));
    Files.deleteIfExists(file(seq, "clip"));
  }

  /** One that the store will never take must not hold up the rest. */
  void setAside(long seq, String cause) throws IOException {
    LOG.error("An event cannot be stored, and is kept as {}: {}", file(seq, "refused"), cause);
    Files.move(file(seq, "json"), file(seq, "refused"));
  }

  void forwardedThrough(long seq) {
    forwarded = seq;
  }

  private void add(Event event) throws IOException {
    long seq = newest + 1;
    Path partial = folder.resolve("next.part");
    Folders.writeAndSync(partial, Json.write(event).getBytes(UTF_8));
    Files.move(partial, file(seq, "json"), StandardCopyOption.ATOMIC_MOVE);
    Folders.sync(folder);
    newest = seq;
    wakeup.signal();
  }

  private Path file(long seq, String extension) {
    return folder.resolve(seq + "." + extension);
  }

  private static LongStream numbers(Path folder, String extensions) {
    return Stream.of(Objects.requireNonNullElse(folder.toFile().list(), new String[0]))
        .map(NAME::matcher)
        .filter(name -> name.matches() && name.group(2).matches(extensions))
        .mapToLong(name -> Long.parseLong(name.group(1)));
  }
}
