package io.spotwatch.monitor;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.event.Detection;
import io.spotwatch.event.Json;
import io.spotwatch.event.Signal;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Template;
import io.spotwatch.match.Trigger;
import io.spotwatch.source.Feed;
import java.time.Instant;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/** Describes one feed's triggers and airings as public events, with ids that a replay repeats. */
public record EventFactory(String channel, Timeline timeline, Feed.Origin origin) {
  /**
   * A replay may place an airing a fraction of a millisecond elsewhere, so ids come from
   * half-second slots, shorter than any template. The odd offset keeps round times away from a
   * slot's edge.
   */
  private static final long SLOT_MICROS = 500_000;

  private static final long SLOT_OFFSET_MICROS = 137_411;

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
    double airtimeSeconds =
        Json.round(Samples.toSeconds(airing.endSample() - airing.startSample()));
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
        null);
  }

  private @Nullable Double offset(long sample) {
    return origin.kind() == Feed.Kind.FILE ? Json.round(Samples.toSeconds(sample)) : null;
  }

  private String id(String subject, long sample) {
    OptionalLong micros = timeline.microsAt(sample);
    long slot =
        Math.floorDiv(micros.orElse(Samples.toMicros(sample)) + SLOT_OFFSET_MICROS, SLOT_MICROS);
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
