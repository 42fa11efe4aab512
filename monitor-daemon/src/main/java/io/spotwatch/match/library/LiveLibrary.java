package io.spotwatch.match.library;

import io.spotwatch.base.io.InputException;
import io.spotwatch.match.Fingerprint;
import io.spotwatch.match.Flight;
import io.spotwatch.match.Template;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** The library in use, kept up to date with its folder. Safe for any thread. */
public final class LiveLibrary implements Supplier<Library> {
  private static final Logger LOG = LoggerFactory.getLogger(LiveLibrary.class);

  /** Fingerprinting the largest library allowed takes less than this. */
  public static final Duration LONGEST_LOAD = Duration.ofHours(2);

  /** Hears of a library before it is put to use, on the thread that loaded it. */
  @FunctionalInterface
  public interface Listener {
    void loading(Library library);
  }

  private final TemplateFolder folder;
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private volatile @Nullable Library current;
  private @Nullable FolderMirror mirror;

  /** It has no library until {@link #load}. */
  public LiveLibrary(TemplateFolder folder) {
    this.folder = folder;
  }

  /**
   * Loads the folder for the first time.
   *
   * @throws InputException if the folder or its manifest cannot be read
   */
  public synchronized LiveLibrary load() {
    Library first = folder.load();
    listeners.forEach(listener -> listener.loading(first));
    report(null, first);
    current = first;
    return this;
  }

  @Override
  public Library get() {
    return Objects.requireNonNull(current, "the library is not loaded yet");
  }

  public TemplateFolder folder() {
    return folder;
  }

  /** Tells a listener of the present library, and of each later one. */
  public synchronized void subscribe(Listener listener) {
    listeners.add(listener);
    if (current != null) {
      listener.loading(current);
    }
  }

  /** Has the folder follow a shared library from now on. */
  public synchronized void shareThrough(FolderMirror shared) {
    mirror = shared;
  }

  /**
   * Exchanges changes with the shared library, if there is one. What has come is taken up before
   * the next version can.
   */
  public synchronized void sync() throws IOException {
    if (mirror != null && mirror.sync() && current != null) {
      refresh();
    }
  }

  /** Like {@link FolderMirror#share}. */
  synchronized void share(Set<String> edited) throws IOException {
    if (mirror != null) {
      mirror.share(edited);
    }
  }

  /** Takes up the changes that have settled. Call it every second or so. */
  public synchronized void poll() {
    update(folder::reload);
  }

  /** Takes up every change at once, for a caller that knows its files are whole. */
  public synchronized void refresh() {
    update(() -> Optional.of(folder.load()));
  }

  /** Call it before a channel starts, so that its flights go by its own clock. */
  public void useChannels(KnownChannels channels) {
    if (folder.channels().equals(channels)) {
      return;
    }
    folder.forChannels(channels);
    Library now = current;
    if (now != null
        && now.entries().stream().anyMatch(ad -> !ad.template().flight().equals(Flight.ALWAYS))) {
      synchronized (this) {
        update(() -> Optional.of(folder.reread()));
      }
    }
  }

  private void update(Supplier<Optional<Library>> reading) {
    Library before = get();
    Library after;
    try {
      after = reading.get().orElse(before);
    } catch (InputException unreadable) {
      // A share that is briefly away must not empty the library.
      after =
          new Library(
              before.catalog(),
              before.entries(),
              List.of(unreadable.getMessage() + " (the templates already loaded stay in use)"),
              before.unloadedIds(),
              before.loadedAt());
    }
    if (!after.catalog().equals(before.catalog())) {
      for (Listener listener : listeners) {
        listener.loading(after);
      }
      report(before, after);
    } else {
      warn(before.problems(), after);
    }
    current = after;
  }

  private static void report(@Nullable Library before, Library library) {
    warn(before == null ? List.of() : before.problems(), library);
    Set<Fingerprint> known =
        Stream.ofNullable(before)
            .flatMap(old -> old.catalog().templates().stream())
            .map(Template::fingerprint)
            .collect(Collectors.toSet());
    for (Template added : library.catalog().templates()) {
      if (!known.contains(added.fingerprint())) {
        library
            .twinNote(added)
            .ifPresent(
                note ->
                    LOG.atLevel(library.hasVersionsInPictures(added) ? Level.INFO : Level.WARN)
                        .log("{}: {}", added.id(), note));
      }
    }
    LOG.info("{} templates loaded", library.entries().size());
  }

  private static void warn(List<String> known, Library library) {
    library.problems().stream()
        .filter(problem -> !known.contains(problem))
        .forEach(problem -> LOG.error("{}", problem));
  }
}
