package io.spotwatch.web.access;

import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Deadline;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;

/**
 * Which browser has signed in with which token. They are held in memory alone, so nothing on disk
 * lets anyone in.
 */
public final class Sessions {
  public static final Duration LIFETIME = Duration.ofDays(30);

  private static final int MAX_PER_TOKEN = 100;

  private record Session(String token, Deadline end) {}

  private final Clock clock;

  /** By id, the longest unused first. */
  private final Map<String, Session> sessions = new LinkedHashMap<>(16, 0.75f, true);

  public Sessions(Clock clock) {
    this.clock = clock;
  }

  /** Returns the new session's id. */
  public synchronized String open(String token) {
    sessions.values().removeIf(session -> session.end.hasPassed());
    List<String> own =
        sessions.entrySet().stream()
            .filter(entry -> entry.getValue().token.equals(token))
            .map(Map.Entry::getKey)
            .toList();
    if (own.size() >= MAX_PER_TOKEN) {
      close(own.get(0));
    }
    String id = UUID.randomUUID().toString();
    sessions.put(id, new Session(token, clock.deadlineIn(LIFETIME)));
    return id;
  }

  /** The token may have been removed since. */
  public synchronized Optional<String> tokenOf(String id) {
    return Optional.ofNullable(sessions.get(id))
        .filter(session -> !session.end.hasPassed())
        .map(Session::token);
  }

  public synchronized void close(String id) {
    sessions.remove(id);
  }
}
