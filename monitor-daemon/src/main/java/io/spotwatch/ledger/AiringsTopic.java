package io.spotwatch.ledger;

import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.ledger.engine.Lock;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * What the airings topic lacks. An airing is published only once it has been read back from there,
 * so a crash, a second writer or a change of writer all end the same way: by sending what differs.
 */
public final class AiringsTopic {
  /**
   * A record of the topic.
   *
   * @param value null for a tombstone
   */
  public record Message(String id, int revision, @Nullable AiringRecord value) {}

  private record Row(long seq, boolean isOnTopic, boolean counts, int revision, String json) {}

  private static final String SELECT =
      "SELECT a.seq, on_topic, counts, revision, a.json FROM airings a ";

  private final Database database;

  AiringsTopic(Database database) {
    this.database = database;
  }

  /**
   * The oldest that differ. One whose detection is still in the outbox waits, so that its clip is
   * there first.
   */
  public List<Message> unpublished(int limit) {
    return database.read(
        handle ->
            handle
                .select(
                    """
                    SELECT id, revision, counts, json FROM airings a INDEXED BY airings_unpublished
                    WHERE NOT published AND json_valid(json)
                      AND NOT (counts AND EXISTS (SELECT 1 FROM outbox WHERE detection_seq = a.detection_seq AND kind = 'DETECTION'))
                    ORDER BY seq LIMIT ?
                    """,
                    limit)
                .map(
                    (row, context) ->
                        message(
                            row.getString(1), row.getInt(2), row.getBoolean(3), row.getString(4)))
                .list());
  }

  public long unpublishedCount() {
    return database.read(
        handle ->
            handle
                .select("SELECT count(*) FROM airings WHERE NOT published")
                .mapTo(long.class)
                .one());
  }

  /** The ids among some that another host gave, and this store has not taken over. */
  public List<String> strangersIn(List<Message> messages) {
    return messages.isEmpty()
        ? List.of()
        : database.read(
            handle ->
                messages.stream()
                    .filter(one -> one.value != null && withId(handle, one.id).isEmpty())
                    .map(Message::id)
                    .toList());
  }

  /** Takes the topic's next records, in order, with the offsets that follow them. */
  public void readBack(List<Message> messages, Map<String, Long> nextOffsets) throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          messages.forEach(
              message ->
                  withId(handle, message.id)
                      .or(() -> adopt(handle, message))
                      .ifPresent(row -> compare(handle, row, message)));
          return CollectedOffsets.save(handle, nextOffsets);
        });
  }

  /** For a topic that is new, or has lost its records. */
  public void forget(Map<String, Long> nextOffsets) throws IOException {
    database.write(
        Lock.AIRINGS,
        handle -> {
          handle.execute(
              "UPDATE airings SET on_topic = FALSE, published = NOT counts WHERE on_topic");
          return CollectedOffsets.save(handle, nextOffsets);
        });
  }

  private static void compare(Handle transaction, Row row, Message seen) {
    boolean isSame =
        Objects.equals(message(seen.id, seen.revision, row.counts, row.json).value, seen.value);
    boolean isCurrent = isSame && (seen.revision >= row.revision || seen.value == null);
    transaction.execute(
        "UPDATE airings SET on_topic = TRUE, published = ?, revision = ? WHERE seq = ?",
        isCurrent,
        Math.max(row.revision, isSame ? seen.revision : seen.revision + 1),
        row.seq);
  }

  /**
   * Takes over the id that another writer gave an airing. If the topic has this one's id as well,
   * the other is kept as an airing that does not count. One of an unknown detection is left alone.
   */
  private static Optional<Row> adopt(Handle transaction, Message seen) {
    Row own =
        seen.value == null
            ? null
            : row(
                    transaction,
                    "JOIN detections d ON a.seq = airing_seq WHERE d.id = ?",
                    seen.value.detectionId())
                .orElse(null);
    if (own == null) {
      return Optional.empty();
    }
    transaction.execute(
        own.isOnTopic
            ? """
              INSERT INTO airings (id, revision, counts, rejected, detection_seq, detection_id, channel, template_id, start_ms,
                end_ms, airtime_seconds, template_seconds, missing_seconds, complete, music, may_be_two, doubt, json)
              SELECT ?, 0, FALSE, FALSE, detection_seq, detection_id, channel, template_id, start_ms, end_ms, 0, 0, 0, FALSE, FALSE, FALSE, 0, json
              FROM airings WHERE seq = ?
              """
            : "UPDATE airings SET id = ? WHERE seq = ?",
        seen.id,
        own.seq);
    return withId(transaction, seen.id);
  }

  private static Message message(String id, int revision, boolean counts, String json) {
    return new Message(
        id,
        revision,
        Stretch.parse(json, Detection.class)
            .filter(any -> counts)
            .map(found -> AiringRecord.of(id, revision, found))
            .orElse(null));
  }

  private static Optional<Row> withId(Handle handle, String id) {
    return row(handle, "WHERE id = ?", id);
  }

  private static Optional<Row> row(Handle handle, String condition, String argument) {
    return handle
        .select(SELECT + condition, argument)
        .map(
            (row, context) ->
                new Row(
                    row.getLong(1),
                    row.getBoolean(2),
                    row.getBoolean(3),
                    row.getInt(4),
                    row.getString(5)))
        .findFirst();
  }
}
