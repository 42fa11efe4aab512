package io.spotwatch.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import java.time.Instant;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Describes one feed's triggers and airings as public events, with ids that a replay repeats.
 *
 * @param offsets how far into its file each sample lies; empty if that is its position
 */
public record EventFactory(
    String channel, Timeline timeline, Timeline offsets, Feed.Origin origin) {
  /**
   * A replay may place an airing a fraction of a millisecond elsewhere, so ids come from
   * half-second slots, shorter than any template. The odd offset keeps round times away from a
   * slot's edge.
   */
  private static final long SLOT_MICROS = 500_000;

  private static final long SLOT_OFFSET_MICROS = 137_411;

  private static final double MAX_CLOCK_CORRECTION_SECONDS = 1;

  public EventFactory(String channel, Timeline timeline, Feed.Origin origin) {
    this(channel, timeline, new Timeline(), origin);
  }

  public Signal started(Trigger trigger) {
    return Signal.started(
        channel,
        timeline.timeAt(trigger.sample()),
        id("trigger", trigger.startSample()),
        timeline.timeAt(trigger.startSample()),
        offset(trigger.sample()),
        trigger.candidates());
  }

  public Detection detection(Airing airing, Signal started) {
    Template template = airing.template();
    double airtimeSeconds = Json.round(airtimeSeconds(airing));
    Instant start = timeline.timeAt(airing.startSample());
    return new Detection(
        Detection.SCHEMA_VERSION,
        Detection.TYPE,
        id("detection\n" + template.id(), airing.nominalStartSample()),
        Objects.requireNonNull(started.triggerId()),
        channel,
        template.id(),
        template.metadata(),
        start,
        start == null ? null : start.plusMillis(Math.round(airtimeSeconds * 1000)),
        started.time(),
        offset(airing.startSample()),
        started.triggerOffsetSeconds(),
        airtimeSeconds,
        Json.round(template.seconds()),
        Json.round(airing.heard().fromSeconds()),
        Json.round(airing.heard().toSeconds()),
        airing.complete(),
        Json.round(airing.coverage()),
        airing.gaps().stream()
            .map(
                gap ->
                    new Detection.Gap(Json.round(gap.fromSeconds()), Json.round(gap.toSeconds())))
            .toList(),
        Json.round(airing.speed()),
        Json.round(airing.confidence()),
        airing.alternatives(),
        start == null ? null : origin.receiver(),
        null,
        null,
        null,
        null,
        template.flight().includes(channel, start) ? null : true,
        null,
        null);
  }

  /**
   * Where recordings overlap, the feed holds more audio than time passed. An airing across that
   * place took as long as the part of its ad that was heard, unless the clock shows more.
   */
  private double airtimeSeconds(Airing airing) {
    double inFeed = Samples.toSeconds(airing.endSample() - airing.startSample());
    double byClock =
        (timeline.microsAt(airing.endSample()).orElse(0)
                - timeline.microsAt(airing.startSample()).orElse(0))
            / 1e6;
    if (timeline.microsAt(airing.startSample()).isEmpty()
        || inFeed - byClock < MAX_CLOCK_CORRECTION_SECONDS) {
      return inFeed;
    }
    return Math.max(byClock, Math.min(inFeed, airing.heard().seconds() / airing.speed()));
  }

  private @Nullable Double offset(long sample) {
    return origin.kind() == Feed.Kind.FILE
        ? Json.round(Math.max(0, offsetMicros(sample)) / 1e6)
        : null;
  }

  private long offsetMicros(long sample) {
    return offsets.microsAt(sample).orElse(Samples.toMicros(sample));
  }

  private String id(String subject, long sample) {
    OptionalLong micros = timeline.microsAt(sample);
    long slot =
        Math.floorDiv(micros.orElse(offsetMicros(sample)) + SLOT_OFFSET_MICROS, SLOT_MICROS);
    String name =
        String.join(
            "\n",
            subject,
            channel,
            micros.isPresent() ? "" : origin.recording(),
            Long.toString(slot));
    return UUID.nameUUIDFromBytes(name.getBytes(UTF_8)).toString();
  }
}
