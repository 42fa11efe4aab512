package io.spotwatch.web.alert;

import io.micrometer.core.instrument.Counter;
import io.micrometer.core.instrument.Gauge;
import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.base.concurrent.Wakeup;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.shared.Lease;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * What each destination has been told, and what it has still to be sent. Memory is the master and
 * the database follows it, since the storage alarm must get out when nothing can be written. Safe
 * for any thread.
 */
public final class AlertBook {
  private static final Logger LOG = LoggerFactory.getLogger(AlertBook.class);
  private static final String ENTRY = "book";
  private static final int MAX_WAITING = 500;
  private static final int REMEMBERED = 50;

  /** An alert on its way, or with {@code sentAt}, one that has arrived. */
  public record Delivery(
      String to, Instant time, String text, @Nullable Instant sentAt, @Nullable String error) {}

  /**
   * One destination's.
   *
   * @param told the incidents that it knows of, by key, until they are over
   * @param missed by the id of the sheet
   */
  private record Account(
      Map<String, Alert.Item> told, Map<String, ToldUnits> missed, List<Alert> waiting) {
    Account {
      told = new LinkedHashMap<>(told);
      missed = new HashMap<>(Objects.requireNonNullElse(missed, Map.of()));
      waiting = new ArrayList<>(waiting);
    }

    /** Migrates version 1, which kept missed units among the other incidents. */
    void migrate() {
      Map<String, Map<String, Integer>> bySheet = new HashMap<>();
      told.forEach(
          (key, item) ->
              Optional.ofNullable(item.missed())
                  .ifPresent(
                      units ->
                          bySheet
                              .computeIfAbsent(units.orderId(), id -> new HashMap<>())
                              .put(key, units.units())));
      told.values().removeIf(item -> item.missed() != null);
      bySheet.forEach((id, counts) -> missed.put(id, ToldUnits.NONE.with(counts)));
    }
  }

  /**
   * @param nextStorageIds by destination. A storage alarm is sent while nothing can be saved, so
   *     its id is saved ahead, and any daemon that raises it gives it the same
   */
  private record Saved(
      Map<String, Account> accounts, List<Delivery> sent, Map<String, String> nextStorageIds) {
    Saved {
      accounts = new HashMap<>(accounts);
      sent = new ArrayList<>(sent);
      nextStorageIds = new HashMap<>(Objects.requireNonNullElse(nextStorageIds, Map.of()));
    }
  }

  private final List<AlertRule> rules;
  private final Shelves shelves;
  private final Lease lease;
  private Saved state = nothing();

  /** The one that {@link #state} was read in. */
  private @Nullable String term;

  /** The ids of the alerts that a successor would not know of. */
  private final Set<String> unsaved = new HashSet<>();

  private final Map<String, Wakeup> wakeups = new ConcurrentHashMap<>();
  private final Map<String, String> errors = new HashMap<>();
  private final Counter dropped;

  /** What is known of each sheet is large and seldom changes, so it is an entry of its own. */
  private Map<String, Saved> savedSheets = new HashMap<>();

  private boolean isUnsaved;

  public AlertBook(List<AlertRule> rules, Shelves shelves, Lease lease, MeterRegistry meters) {
    this.rules = rules;
    this.shelves = shelves;
    this.lease = lease;
    dropped =
        Counter.builder("spotwatch.alerts.dropped")
            .description("Alerts that were given up")
            .register(meters);
    Gauge.builder(
            "spotwatch.alerts.waiting", () -> lease.lastTerm().isPresent() ? waitingCount() : 0)
        .description("Alerts not yet accepted by their destinations")
        .register(meters);
    Optional<String> unused = term();
  }

  /**
   * The term in which this daemon sends the alerts. While the database is away, whoever had them
   * last goes on, to tell of that.
   */
  public synchronized Optional<String> term() {
    Optional<String> now = lease.lastTerm();
    if (now.isPresent() && !now.get().equals(term)) {
      load();
      term = now.get();
    }
    return now;
  }

  /** False while another daemon may have taken over. */
  boolean isCertain() {
    return lease.term().isPresent();
  }

  private void load() {
    Map<String, Saved> stored =
        rules.isEmpty() ? Map.of() : shelves.read(Shelves.Table.ALERTS, Saved.class);
    state = stored.getOrDefault(ENTRY, nothing());
    savedSheets = new HashMap<>();
    unsaved.clear();
    isUnsaved = false;
    stored.forEach(
        (name, part) -> {
          if (!name.equals(ENTRY)) {
            savedSheets.put(name, part);
            part.accounts.forEach((to, account) -> account(to).missed.putAll(account.missed));
          }
        });
    state.accounts.values().forEach(Account::migrate);
    destinations().stream()
        .filter(to -> !state.nextStorageIds.containsKey(to.key()))
        .forEach(this::renewStorageId);
    int before = waitingCount();
    state.accounts.keySet().retainAll(destinations().stream().map(Destination::key).toList());
    if (before > waitingCount() && lease.lastTerm().isPresent()) {
      LOG.warn(
          "{} unsent alerts were for a destination that is no longer configured, and are given up",
          before - waitingCount());
    }
  }

  /** Each once, however many rules name it. */
  public List<Destination> destinations() {
    return List.copyOf(
        rules.stream()
            .map(AlertRule::destination)
            .collect(
                Collectors.toMap(
                    Destination::key, one -> one, (first, again) -> first, LinkedHashMap::new))
            .values());
  }

  /** How long a destination waits to hear of an event; empty if it never does. */
  public Optional<Duration> after(Destination destination, Alert.Event event) {
    return rules.stream()
        .filter(
            rule ->
                rule.events().contains(event) && rule.destination().key().equals(destination.key()))
        .map(AlertRule::after)
        .min(Comparator.naturalOrder());
  }

  /** Those that wait, and the last that were sent, newest first. */
  public synchronized List<Delivery> deliveries() {
    if (term().isEmpty()) {
      load();
    }
    Stream<Delivery> waiting =
        destinations().stream()
            .flatMap(
                to ->
                    account(to).waiting.stream()
                        .map(
                            alert ->
                                new Delivery(
                                    to.toString(),
                                    alert.time(),
                                    alert.text(),
                                    null,
                                    errors.get(to.key()))));
    return Stream.concat(waiting, state.sent.stream())
        .sorted(Comparator.comparing(Delivery::time).reversed())
        .toList();
  }

  /** The incidents that a destination knows of, whose keys begin alike. */
  synchronized Map<String, Alert.Item> told(Destination destination, String prefix) {
    return account(destination).told.entrySet().stream()
        .filter(incident -> incident.getKey().startsWith(prefix))
        .collect(
            Collectors.toMap(
                Map.Entry::getKey, Map.Entry::getValue, (a, b) -> a, LinkedHashMap::new));
  }

  /** Queues an alert and notes its incidents, in one write. */
  synchronized void queue(
      Destination destination, Alert written, Map<String, Alert.Item> incidents) {
    Alert alert = written;
    if (alert.event() == Alert.Event.STORAGE && !alert.resolved()) {
      alert = alert.withId(state.nextStorageIds.getOrDefault(destination.key(), alert.id()));
      renewStorageId(destination);
    }
    Account account = account(destination);
    if (alert.resolved()) {
      account.told.keySet().removeAll(incidents.keySet());
    } else {
      account.told.putAll(incidents);
    }
    account.waiting.add(alert);
    unsaved.add(alert.id());
    if (account.waiting.size() > MAX_WAITING) {
      giveUp(destination, account.waiting.get(0));
    }
    save();
    wakeup(destination).signal();
  }

  /**
   * Makes sure that the next storage alarm is not taken for one that an earlier holder of the lease
   * sent.
   */
  synchronized void renewStorageId(Destination destination) {
    if (shelves.isShared()) {
      state.nextStorageIds.put(destination.key(), UUID.randomUUID().toString());
      isUnsaved = true;
    }
  }

  synchronized ToldUnits toldUnits(Destination destination, String sheetId) {
    return account(destination).missed.getOrDefault(sheetId, ToldUnits.NONE);
  }

  /** Queues an alert about a sheet's units, of which the destination then knows {@code told}. */
  synchronized void queue(Destination destination, Alert alert, String sheetId, ToldUnits told) {
    account(destination).missed.put(sheetId, told);
    queue(destination, alert, Map.of());
  }

  synchronized void forgetSheetsBut(Set<String> ids) {
    for (Account account : state.accounts.values()) {
      isUnsaved |= account.missed.keySet().retainAll(ids);
    }
  }

  /**
   * A successor would raise an unsaved one again under another id, so that waits, unless it is
   * about the storage itself.
   */
  synchronized Optional<Alert> oldest(Destination destination) {
    return account(destination).waiting.stream()
        .filter(
            alert ->
                !shelves.isShared()
                    || alert.event() == Alert.Event.STORAGE
                    || !unsaved.contains(alert.id()))
        .findFirst();
  }

  synchronized void sent(Destination destination, Alert alert, Instant now) {
    account(destination).waiting.remove(alert);
    state.sent.add(new Delivery(destination.toString(), alert.time(), alert.text(), now, null));
    errors.remove(destination.key());
    state.sent.subList(0, Math.max(0, state.sent.size() - REMEMBERED)).clear();
    save();
  }

  synchronized void failed(Destination destination, IOException failure) {
    errors.put(destination.key(), InputException.explain(failure));
  }

  synchronized void giveUp(Destination destination, Alert alert) {
    LOG.error("An alert for {} is given up: {}", destination, alert.text());
    dropped.increment();
    account(destination).waiting.remove(alert);
    isUnsaved = true;
  }

  /** Tries again if the database is behind. */
  synchronized void catchUp() {
    if (isUnsaved) {
      save();
    }
  }

  Wakeup wakeup(Destination destination) {
    return wakeups.computeIfAbsent(destination.key(), key -> new Wakeup());
  }

  private synchronized int waitingCount() {
    return state.accounts.values().stream().mapToInt(account -> account.waiting.size()).sum();
  }

  private Account account(Destination destination) {
    return account(destination.key());
  }

  private Account account(String to) {
    return state.accounts.computeIfAbsent(to, key -> new Account(Map.of(), Map.of(), List.of()));
  }

  private void save() {
    Saved book = new Saved(Map.of(), state.sent, state.nextStorageIds);
    Map<String, Saved> sheets = new HashMap<>();
    state.accounts.forEach(
        (to, account) -> {
          book.accounts.put(to, new Account(account.told, Map.of(), account.waiting));
          account.missed.forEach(
              (id, units) ->
                  sheets.put(
                      to + " " + id,
                      new Saved(
                          Map.of(to, new Account(Map.of(), Map.of(id, units), List.of())),
                          List.of(),
                          Map.of())));
        });
    Map<String, Saved> changed = new HashMap<>(sheets);
    changed.entrySet().removeAll(savedSheets.entrySet());
    changed.put(ENTRY, book);
    try {
      shelves.put(
          Shelves.Table.ALERTS,
          changed,
          savedSheets.keySet().stream()
              .filter(name -> !sheets.containsKey(name))
              .collect(Collectors.toSet()),
          Objects.requireNonNull(term));
      savedSheets = sheets;
      unsaved.clear();
      isUnsaved = false;
    } catch (ConflictException takenOver) {
      state = nothing();
    } catch (IOException failure) {
      if (!isUnsaved) {
        LOG.error(
            "The alerts cannot be saved, so a restart could repeat or lose some: {}",
            InputException.describe(failure));
      }
      isUnsaved = true;
    }
  }

  private static Saved nothing() {
    return new Saved(Map.of(), List.of(), Map.of());
  }
}
