package io.spotwatch.library;

import io.spotwatch.io.InputException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The library in use, kept up to date with its folder. Safe for any thread. */
public final class LiveLibrary implements Supplier<Library> {
  private static final Logger LOG = LoggerFactory.getLogger(LiveLibrary.class);

  /** Hears of a library before it is put to use, on the thread that loaded it. */
  @FunctionalInterface
  public interface Listener {
    void loading(Library library);
  }

  private final TemplateFolder folder;
  private final List<Listener> listeners = new CopyOnWriteArrayList<>();
  private volatile Library current;

  /**
   * Loads the folder.
   *
   * @throws InputException if the folder or its manifest cannot be read
   */
  public LiveLibrary(TemplateFolder folder) {
    this.folder = folder;
    current = folder.load();
    report(List.of(), current);
  }

  @Override
  public Library get() {
    return current;
  }

  public TemplateFolder folder() {
    return folder;
  }

  /** Tells a listener of the present library, and of each later one. */
  public synchronized void subscribe(Listener listener) {
    listeners.add(listener);
    listener.loading(current);
  }

  /** Takes up the changes that have settled. Call it every second or so. */
  public synchronized void poll() {
    update(folder::reload);
  }

  /** Takes up every change at once, for a caller that knows its files are whole. */
  public synchronized void refresh() {
    update(() -> Optional.of(folder.load()));
  }

  private void update(Supplier<Optional<Library>> reading) {
    Library before = current;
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
      report(before.problems(), after);
    } else {
      warn(before.problems(), after);
    }
    current = after;
  }

  private static void report(List<String> known, Library library) {
    warn(known, library);
    LOG.info("{} templates loaded", library.entries().size());
  }

  private static void warn(List<String> known, Library library) {
    library.problems().stream()
        .filter(problem -> !known.contains(problem))
        .forEach(problem -> LOG.error("{}", problem));
  }
}
