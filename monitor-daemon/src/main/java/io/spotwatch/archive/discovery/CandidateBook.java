package io.spotwatch.archive.discovery;

import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.CandidateLog;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.LibraryEditor;
import io.spotwatch.match.library.LiveLibrary;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The daemon's candidates as people see them, and their decisions. The worker brings it up to date
 * after each round. Safe for any thread.
 */
public final class CandidateBook {
  /** A candidate, with its airings and those of any that were merged into it. */
  public record Item(CandidateLog.Entry entry, Candidate candidate) {}

  public static final String CLIPS = "discovery/clips";

  /** A round's airings by candidate, for the daemons that did not hold it. */
  private record SharedRound(String host, Map<String, List<Candidate.Airing>> airings) {}

  private static final Logger LOG = LoggerFactory.getLogger(CandidateBook.class);

  private final CandidateLog log;
  private final ClipFolder clips;
  private final LiveLibrary library;
  private final Clock clock;
  private final Wakeup decisions = new Wakeup();
  private final Map<String, CandidateLog.Entry> entries = new LinkedHashMap<>();
  private Map<String, List<Candidate.Airing>> airings = Map.of();
  private boolean isLoaded;
  private String sharedJson = "";
  private String lastRoundsHost = "";

  public CandidateBook(CandidateLog log, ObjectStore objects, LiveLibrary library, Clock clock) {
    this.log = log;
    this.library = library;
    this.clock = clock;
    clips = new ClipFolder(objects, CLIPS);
  }

  public ClipFolder clips() {
    return clips;
  }

  /** Those that have been offered, in no order. */
  public synchronized List<Item> items() {
    load();
    return items(entry -> entry.foundAt() != null);
  }

  public synchronized Optional<Item> find(String id) {
    load();
    return items(entry -> entry.foundAt() != null && entry.id().equals(id)).stream().findFirst();
  }

  /** How many wait for a person. */
  public synchronized long waiting() {
    load();
    return entries.values().stream()
        .filter(entry -> entry.foundAt() != null && entry.state() == CandidateLog.State.NEW)
        .count();
  }

  /**
   * Makes it a template, and so each that was merged into it.
   *
   * @param details the manifest's columns; the trim is in seconds of the clip, and by default the
   *     candidate's
   */
  public synchronized void name(
      String id, String templateId, Map<String, String> details, LibraryEditor editor)
      throws IOException {
    CandidateLog.Entry entry = undecided(id);
    if (library.get().find(templateId.strip()).isPresent()) {
      throw new ConflictException(
          "There is already a template "
              + Messages.quote(templateId.strip())
              + "; choose another id, or merge it into that");
    }
    becomeTemplate(entry, templateId.strip(), details, editor);
    finishDecisions(editor);
  }

  /**
   * Says that it is the same ad as another candidate, or as a template.
   *
   * @param fromSeconds its edges in its clip; null for those that it has
   */
  public synchronized void merge(
      String id,
      String into,
      @Nullable Double fromSeconds,
      @Nullable Double toSeconds,
      Supplier<LibraryEditor> editor)
      throws IOException {
    CandidateLog.Entry entry = undecided(id).between(fromSeconds, toSeconds);
    if (library.get().find(into).isPresent()) {
      becomeVersion(entry, into, editor.get());
      finishDecisions(editor.get());
    } else if (into.equals(id) || find(into).isEmpty()) {
      throw new InputException(
          "\"" + into + "\" is neither a template nor another candidate; give the id of one");
    } else {
      undecided(into);
      List<CandidateLog.Entry> versions =
          Stream.concat(Stream.of(entry), mergedInto(id))
              .map(one -> one.as(CandidateLog.State.MERGED, null, into))
              .toList();
      log.save(versions);
      versions.forEach(one -> entries.put(one.id(), one));
    }
  }

  /**
   * The library and the ledger cannot change together, so a decision is noted first, and holds once
   * its template is there. This settles what a kill has left between the two, and makes versions of
   * the candidates that were merged into one that has become a template.
   */
  public synchronized void finishDecisions(LibraryEditor editor) throws IOException {
    load();
    for (CandidateLog.Entry entry : List.copyOf(entries.values())) {
      if (entry.templateId() != null
          && (entry.state() == CandidateLog.State.NEW || entry.mergedInto() != null)) {
        conclude(entry);
      }
    }
    for (CandidateLog.Entry entry : List.copyOf(entries.values())) {
      String adId = entry.templateId();
      if (adId != null && library.get().find(adId).isPresent()) {
        for (CandidateLog.Entry version : mergedInto(entry.id()).toList()) {
          becomeVersion(version, adId, editor);
        }
      }
    }
  }

  public synchronized void dismiss(String id) throws IOException {
    save(undecided(id).as(CandidateLog.State.DISMISSED, null, null));
  }

  /** Undoes a dismissal, or a merging into another candidate. */
  public synchronized void restore(String id) throws IOException {
    CandidateLog.Entry entry = entryOf(id);
    if (entry.templateId() != null) {
      throw new ConflictException(
          "It has become the template \""
              + entry.templateId()
              + "\", which cannot be undone here; edit, merge or retire that template");
    }
    save(entry.as(CandidateLog.State.NEW, null, null));
  }

  /** Signalled when a candidate has become a template. */
  Wakeup decisions() {
    return decisions;
  }

  synchronized List<CandidateLog.Entry> entries() {
    load();
    return List.copyOf(entries.values());
  }

  /** Lets the worker withdraw a candidate, unless a person wants it recognised as it is. */
  synchronized boolean release(String id) throws IOException {
    load();
    CandidateLog.Entry entry = entries.get(id);
    if (entry == null || entry.templateId() != null) {
      return true;
    } else if (entry.state() != CandidateLog.State.NEW
        || entries.values().stream().anyMatch(other -> id.equals(other.mergedInto()))) {
      return false;
    }
    remove(id);
    if (entry.foundAt() != null) {
      LOG.info(
          "The candidate {} is withdrawn: it was cut wrongly, is known now, or has not aired lately",
          id);
    }
    return true;
  }

  synchronized void remove(String id) throws IOException {
    log.remove(id);
    entries.remove(id);
  }

  /** Takes a round's outcome, and offers each candidate that now has enough airings. */
  synchronized void update(
      Collection<Spot> spots, Map<String, List<Candidate.Airing>> aired, int minAirings)
      throws IOException {
    load();
    airings = aired;
    if (log.isShared()) {
      log.shareRound(Json.write(new SharedRound(log.host(), aired)));
    }
    for (Spot spot : spots) {
      if (!entries.containsKey(spot.id())) {
        save(
            new CandidateLog.Entry(
                spot.id(),
                spot.fromSeconds(),
                spot.toSeconds(),
                spot.relatives(),
                null,
                CandidateLog.State.NEW,
                null,
                null));
      }
    }
    Instant now = clock.now();
    for (Item item :
        items(
            entry ->
                entry.foundAt() == null
                    && aired.getOrDefault(entry.id(), List.of()).size() >= minAirings)) {
      CandidateLog.Entry offered = item.entry.foundAt(now);
      Candidate found = item.candidate;
      log.save(
          offered,
          Candidate.spot(found.id(), found.seconds(), found.relatives(), found.airings(), now));
      entries.put(offered.id(), offered);
      LOG.info(
          "A new ad of {} s has aired {} times: the candidate {}",
          Math.round(found.seconds()),
          found.airings().size(),
          found.id());
    }
  }

  /** Whether another daemon has held a round since this one did. */
  synchronized boolean hasMovedOn() {
    load();
    return !lastRoundsHost.isEmpty() && !lastRoundsHost.equals(log.host());
  }

  /** Reads them once, or each time if other daemons may have changed them. */
  private void load() {
    if (isLoaded && !log.isShared()) {
      return;
    }
    List<CandidateLog.Entry> all = log.all();
    entries.clear();
    all.forEach(entry -> entries.put(entry.id(), entry));
    isLoaded = true;
    log.sharedRound()
        .filter(json -> !json.equals(sharedJson))
        .ifPresent(
            json -> {
              SharedRound round = Json.read(json, SharedRound.class);
              sharedJson = json;
              lastRoundsHost = round.host;
              airings = round.airings;
            });
  }

  private List<Item> items(Predicate<CandidateLog.Entry> wanted) {
    Set<String> known =
        library.get().entries().stream().map(ad -> ad.template().id()).collect(Collectors.toSet());
    Map<String, Set<String>> related =
        Spot.bothWays(
            entries.values().stream()
                .collect(Collectors.toMap(CandidateLog.Entry::id, CandidateLog.Entry::relatives)));
    Map<String, List<Candidate.Airing>> merged = new HashMap<>();
    entries
        .values()
        .forEach(
            entry ->
                merged
                    .computeIfAbsent(
                        Objects.requireNonNullElse(entry.mergedInto(), entry.id()),
                        id -> new ArrayList<>())
                    .addAll(airings.getOrDefault(entry.id(), List.of())));
    return entries.values().stream()
        .filter(wanted)
        .map(
            entry -> {
              List<String> relatives =
                  related.getOrDefault(entry.id(), Set.of()).stream()
                      .map(
                          id ->
                              Optional.ofNullable(entries.get(id))
                                  .map(CandidateLog.Entry::templateId)
                                  .orElse(id))
                      .filter(id -> known.contains(id) || entries.containsKey(id))
                      .distinct()
                      .toList();
              List<Candidate.Airing> all =
                  merged
                      .getOrDefault(entry.id(), airings.getOrDefault(entry.id(), List.of()))
                      .stream()
                      .sorted(Candidate.Airing.BY_TIME)
                      .toList();
              return new Item(
                  entry,
                  Candidate.spot(
                      entry.id(),
                      entry.toSeconds() - entry.fromSeconds(),
                      relatives,
                      all,
                      entry.foundAt()));
            })
        .toList();
  }

  private Stream<CandidateLog.Entry> mergedInto(String id) {
    return entries.values().stream().filter(other -> id.equals(other.mergedInto()));
  }

  /** Its audio may differ, so it needs a template of its own if its airings are to be detected. */
  private void becomeVersion(CandidateLog.Entry entry, String templateId, LibraryEditor editor)
      throws IOException {
    Library current = library.get();
    String adId =
        current
            .find(templateId)
            .orElseThrow()
            .template()
            .metadata()
            .getOrDefault(Ad.VERSION_OF, templateId);
    String free =
        IntStream.iterate(2, number -> number + 1)
            .mapToObj(number -> adId + "-" + number)
            .filter(id -> current.find(id).isEmpty())
            .findFirst()
            .orElseThrow();
    becomeTemplate(entry, free, Map.of(Ad.VERSION_OF, templateId), editor);
  }

  private void becomeTemplate(
      CandidateLog.Entry entry,
      String templateId,
      Map<String, String> details,
      LibraryEditor editor)
      throws IOException {
    Map<String, String> row = new LinkedHashMap<>(details);
    row.values().removeIf(String::isBlank);
    row.putIfAbsent("trimStart", Double.toString(Json.round(entry.fromSeconds())));
    row.putIfAbsent("trimEnd", Double.toString(Json.round(entry.toSeconds())));
    CandidateLog.Entry intended = entry.as(entry.state(), templateId, entry.mergedInto());
    save(intended);
    Path clip = Files.createTempFile("spotwatch", ".wav");
    try {
      editor.add(
          Files.write(clip, clips.file(entry.id()).bytes()),
          "the clip.wav",
          templateId,
          row,
          false);
    } finally {
      Files.delete(clip);
      conclude(intended);
    }
    decisions.signal();
  }

  private void conclude(CandidateLog.Entry intended) throws IOException {
    save(
        library
            .get()
            .find(Objects.requireNonNull(intended.templateId()))
            .map(
                added ->
                    added.template().metadata().containsKey(Ad.VERSION_OF)
                        ? CandidateLog.State.MERGED
                        : CandidateLog.State.NAMED)
            .map(state -> intended.as(state, intended.templateId(), null))
            .orElseGet(() -> intended.as(intended.state(), null, intended.mergedInto())));
  }

  private CandidateLog.Entry undecided(String id) {
    CandidateLog.Entry entry = entryOf(id);
    if (entry.state() != CandidateLog.State.NEW) {
      throw new ConflictException(
          "The candidate "
              + id
              + " has been "
              + entry.state().name().toLowerCase(Locale.ROOT)
              + " already");
    }
    return entry;
  }

  private CandidateLog.Entry entryOf(String id) {
    load();
    return Optional.ofNullable(entries.get(id))
        .orElseThrow(
            () ->
                new ConflictException(
                    "The candidate " + id + " has just been withdrawn; load the list again"));
  }

  private void save(CandidateLog.Entry entry) throws IOException {
    log.save(entry, null);
    entries.put(entry.id(), entry);
  }
}
