package io.spotwatch.ledger.shared;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.concurrent.Worker;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.ledger.engine.Engine;
import io.spotwatch.ledger.engine.Postgres;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.sql.Connection;
import java.sql.SQLException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.UUID;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;
import org.jdbi.v3.core.Handle;
import org.jdbi.v3.core.JdbiException;
import org.jspecify.annotations.Nullable;
import org.postgresql.PGConnection;
import org.postgresql.PGNotification;

/**
 * Shows subscribers each new {@link Detection} and {@link Signal}. As a worker, it hears those of
 * the other daemons.
 */
public final class LiveEvents implements Worker {
  /** PostgreSQL takes under 8,000. */
  private static final int MAX_BYTES = 7500;

  private static final int QUIET_ROUNDS = 10;

  /** A detection that is too large goes by its id. */
  private record Message(
      String sender,
      @Nullable Detection detection,
      @Nullable String detectionId,
      @Nullable Signal signal) {}

  private final String sender = UUID.randomUUID().toString();
  private final Engine engine;
  private final Function<String, Optional<Detection>> stored;
  private final List<Consumer<Object>> subscribers = new CopyOnWriteArrayList<>();
  private @Nullable Handle listening;
  private int quietRounds;

  public LiveEvents(Engine engine, Function<String, Optional<Detection>> stored) {
    this.engine = engine;
    this.stored = stored;
  }

  public void subscribe(Consumer<Object> subscriber) {
    subscribers.add(subscriber);
  }

  public void announce(Object event) {
    show(event);
    if (engine instanceof Postgres server) {
      Detection found = event instanceof Detection detection ? detection : null;
      Stream.of(
              new Message(sender, found, null, event instanceof Signal signal ? signal : null),
              new Message(sender, null, found == null ? null : found.id(), null))
          .map(Json::write)
          .filter(text -> text.getBytes(UTF_8).length <= MAX_BYTES)
          .findFirst()
          .ifPresent(text -> send(server, text));
    }
  }

  @Override
  public Duration step() throws IOException {
    Postgres server = (Postgres) engine;
    try {
      if (listening == null) {
        listening = server.open();
        listening.execute("LISTEN " + server.eventsChannel());
      }
      Connection connection = listening.getConnection();
      PGNotification[] messages =
          Objects.requireNonNullElse(
              connection.unwrap(PGConnection.class).getNotifications(500), new PGNotification[0]);
      Stream.of(messages)
          .map(one -> Json.read(one.getParameter(), Message.class))
          .filter(message -> !message.sender.equals(sender))
          .forEach(
              message ->
                  Optional.<Object>ofNullable(message.detection)
                      .or(() -> Optional.ofNullable(message.signal))
                      .or(() -> Optional.ofNullable(message.detectionId).flatMap(stored))
                      .ifPresent(this::show));
      // A server that has gone without a word is as quiet as one with no news.
      quietRounds = messages.length > 0 ? 0 : quietRounds + 1;
      if (quietRounds % QUIET_ROUNDS == QUIET_ROUNDS - 1 && !connection.isValid(3)) {
        close();
      }
      return AGAIN;
    } catch (SQLException | JdbiException broken) {
      close();
      return Duration.ofMillis(200);
    }
  }

  @Override
  public Policy policy() {
    return Policy.DEFAULT.withLongestBackOff(Duration.ofMillis(500));
  }

  @Override
  public void close() {
    try (Handle unused = listening) {
      listening = null;
    } catch (JdbiException alreadyBroken) {
      // It held nothing.
    }
  }

  private void show(Object event) {
    subscribers.forEach(subscriber -> subscriber.accept(event));
  }

  private static void send(Postgres server, String text) {
    try {
      server.read(
          handle ->
              handle
                  .select(
                      "SELECT pg_notify(?, ?), set_config('synchronous_commit', 'off', true)",
                      server.eventsChannel(),
                      text)
                  .map((row, context) -> true)
                  .one());
    } catch (UncheckedIOException away) {
      // The event is stored, and only its early notice is lost.
    }
  }
}
