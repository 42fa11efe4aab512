package io.spotwatch.monitor;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.match.Flight;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.library.Library;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The changes of library that are not stored yet, oldest first. Safe for any thread. */
final class LibraryChanges {
  static final int CAPACITY = 16;

  /** From {@code loadedAt} on, the library is exactly these templates, by id. */
  record Change(Map<String, TemplatePeriod.Details> templates, Instant loadedAt) {}

  private final Deque<Change> changes = new ArrayDeque<>();

  /**
   * When the queue is full, the libraries in between are recorded as one that was empty. Their time
   * then counts as not searched, which is safe.
   */
  synchronized void add(Library library) {
    if (changes.size() == CAPACITY) {
      changes.removeLast();
      changes.add(new Change(Map.of(), changes.removeLast().loadedAt));
    }
    changes.add(
        new Change(
            library.entries().stream()
                .collect(Collectors.toMap(entry -> entry.template().id(), LibraryChanges::details)),
            library.loadedAt()));
  }

  synchronized @Nullable Change peek() {
    return changes.peek();
  }

  synchronized void remove() {
    changes.remove();
  }

  private static TemplatePeriod.Details details(Library.Entry entry) {
    Template template = entry.template();
    Flight flight = template.flight();
    return new TemplatePeriod.Details(
        entry.contentId(),
        template.kind() == TemplateKind.MUSIC,
        template.metadata().get("advertiser"),
        flight.from(),
        flight.until(),
        flight.channels().stream().sorted().toList(),
        Json.round((double) template.samples() / Samples.RATE),
        new TreeMap<>(template.metadata()),
        localTime(flight.start()),
        localTime(flight.end()));
  }

  private static @Nullable String localTime(Flight.@Nullable Edge edge) {
    return edge != null && edge.isLocal() ? edge.time().toString() : null;
  }
}
