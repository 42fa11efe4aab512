package io.spotwatch.web.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.Digests;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.Shelves;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * Which browser has signed in with which token. A lone daemon holds them in memory. A shared
 * database has only digests that need the cookie, so nothing in it lets anyone in.
 */
public final class Sessions {
  public static final Duration LIFETIME = Duration.ofDays(30);

  private static final int MAX_PER_HOLDER = 100;

  /** {@code proof} is a digest of the session's id and its token's digest. */
  private record Session(String holder, String proof, Instant end) {}

  private final Shelves shelves;
  private final Clock clock;

  /**
   * By the digest of their id, the longest unused first. Where they are shared, those seen here,
   * for an outage.
   */
  private final Map<String, Session> known =
      Collections.synchronizedMap(new LinkedHashMap<>(16, 0.75f, true));

  public Sessions(Shelves shelves, Clock clock) {
    this.shelves = shelves;
    this.clock = clock;
  }

  /** Returns the new session's id. */
  public String open(Caller holder, String tokenSha256) throws IOException {
    String id = UUID.randomUUID().toString();
    Session added =
        new Session(holder.name(), digest(id + tokenSha256), clock.now().plus(LIFETIME));
    change(
        all -> {
          all.values().removeIf(session -> session.end.isBefore(clock.now()));
          List<String> own =
              all.entrySet().stream()
                  .filter(entry -> entry.getValue().holder.equals(added.holder))
                  .map(Map.Entry::getKey)
                  .toList();
          own.stream().limit(Math.max(0, own.size() + 1 - MAX_PER_HOLDER)).forEach(all::remove);
          all.put(digest(id), added);
        });
    return id;
  }

  /**
   * Tells, by its digest, the token that a session was opened with. That may have been removed
   * since.
   */
  public Predicate<String> tokenOf(String id) {
    Optional<Session> session = find(digest(id)).filter(found -> found.end.isAfter(clock.now()));
    return sha256 -> session.filter(found -> found.proof.equals(digest(id + sha256))).isPresent();
  }

  public void close(String id) throws IOException {
    if (find(digest(id)).isPresent()) {
      change(all -> all.remove(digest(id)));
    }
  }

  private Optional<Session> find(String key) {
    if (shelves.isShared()) {
      try {
        shelves
            .find(Shelves.Table.SESSIONS, key, Session.class)
            .ifPresentOrElse(session -> known.put(key, session), () -> known.remove(key));
      } catch (UncheckedIOException failure) {
        if (!known.containsKey(key)) {
          throw failure;
        }
      }
    }
    return Optional.ofNullable(known.get(key));
  }

  private void change(Consumer<Map<String, Session>> edit) throws IOException {
    if (shelves.isShared()) {
      shelves.change(Shelves.Table.SESSIONS, Session.class, edit);
    }
    synchronized (known) {
      edit.accept(known);
    }
  }

  private static String digest(String text) {
    return Digests.of(text.getBytes(UTF_8));
  }
}
