package io.spotwatch.match.track;

import io.spotwatch.match.FrameGrid;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fires a trigger for what looks like an airing, and cancels it by rule 3. Siblings that hear the
 * same audio share one, and so do the parts of an interrupted ad.
 */
public final class TriggerTracker {
  /**
   * A window, and the frames in which it had heard its template when it was confirmed.
   *
   * @param fromTheTop whether that began at the template's beginning, and so is a new airing
   */
  public record Sighting(
      RetrievalWindow window, double fromFrame, double toFrame, boolean fromTheTop) {

    private boolean belongsWith(Sighting earlier) {
      double until = Math.max(earlier.toFrame, earlier.window.heardUntilFrame());
      double overlap = Math.min(toFrame, until) - Math.max(fromFrame, earlier.fromFrame);
      return overlap > Math.min(toFrame - fromFrame, until - earlier.fromFrame) / 2
          || (!fromTheTop && window.template().isSameAd(earlier.window.template()));
    }
  }

  private static final class Entry {
    final List<Sighting> sightings = new ArrayList<>();
    @Nullable Trigger trigger;
    boolean fulfilled;

    boolean hasWindow(LongPredicate numbers) {
      return sightings.stream().anyMatch(sighting -> numbers.test(sighting.window.number()));
    }
  }

  private final MatchListener listener;
  private final FrameGrid grid;
  private final List<Entry> open = new ArrayList<>();

  public TriggerTracker(MatchListener listener, FrameGrid grid) {
    this.listener = listener;
    this.grid = grid;
  }

  /** Adds a sighting to the trigger that it belongs to, or to a new one. */
  public void add(Sighting sighting) {
    Entry entry =
        open.stream()
            .filter(known -> !known.fulfilled)
            .filter(known -> known.sightings.stream().anyMatch(sighting::belongsWith))
            .findFirst()
            .orElseGet(this::newEntry);
    entry.sightings.add(sighting);
  }

  /** Fires the triggers begun at this frame, each with all its candidates. */
  public void announce(long newestFrame) {
    for (int i = 0; i < open.size(); i++) {
      Entry entry = open.get(i);
      if (entry.trigger == null) {
        fire(
            entry,
            newestFrame,
            entry.sightings.get(0).fromFrame,
            entry.sightings.stream().map(one -> one.window.template()));
      }
    }
  }

  /**
   * Marks the earliest trigger of an airing's windows as fulfilled, and returns it. If none of them
   * fired one, a trigger is fired here.
   */
  public Trigger fulfil(
      LongPredicate windows, Template template, double fromFrame, long newestFrame) {
    announce(newestFrame);
    Entry entry =
        open.stream()
            .filter(known -> known.hasWindow(windows))
            .findFirst()
            .orElseGet(this::newEntry);
    entry.fulfilled = true;
    return entry.trigger == null
        ? fire(entry, newestFrame, fromFrame, Stream.of(template))
        : entry.trigger;
  }

  /** Ends the triggers none of whose windows is still open or awaiting a verdict. */
  public void retire(LongPredicate undecidedWindows) {
    for (Iterator<Entry> entries = open.iterator(); entries.hasNext(); ) {
      Entry entry = entries.next();
      if (!entry.hasWindow(undecidedWindows)) {
        entries.remove();
        listener.ended(Objects.requireNonNull(entry.trigger), !entry.fulfilled);
      }
    }
  }

  private Entry newEntry() {
    Entry entry = new Entry();
    open.add(entry);
    return entry;
  }

  private Trigger fire(
      Entry entry, long newestFrame, double fromFrame, Stream<Template> templates) {
    List<String> ids =
        templates
            .filter(template -> listener.isInFlight(template, grid.sampleAt(fromFrame)))
            .map(Template::id)
            .distinct()
            .sorted()
            .toList();
    Trigger trigger = new Trigger(grid.consumedAt(newestFrame), grid.sampleAt(fromFrame), ids);
    entry.trigger = trigger;
    listener.triggered(trigger);
    return trigger;
  }
}
