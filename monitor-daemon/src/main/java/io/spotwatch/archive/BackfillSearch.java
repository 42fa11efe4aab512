package io.spotwatch.archive;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.time.Clock;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.Store;
import io.spotwatch.ledger.ad.Ads;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Template;
import io.spotwatch.match.engine.AreaSearch;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.monitor.EventFactory;
import io.spotwatch.monitor.evidence.ClipEncoder;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Searches one piece of the archive for added templates, and stores what it finds.
 *
 * <p>The stored features show where they may be. The audio there is then matched against the whole
 * library, as it would have been live, so that another version of the ad is told apart as usual.
 */
public final class BackfillSearch {
  private static final Logger LOG = LoggerFactory.getLogger(BackfillSearch.class);

  /** Around a find, enough to hear a longer version out, and for the evidence's padding. */
  private static final Duration CONTEXT = Duration.ofSeconds(65);

  private final Store store;
  private final ClipEncoder encoder;
  private final Function<String, Profile> profiles;
  private final Clock clock;
  private final Feed.Origin origin = Feed.Origin.live();

  public BackfillSearch(
      Store store, ClipEncoder encoder, Function<String, Profile> profiles, Clock clock) {
    this.store = store;
    this.encoder = encoder;
    this.profiles = profiles;
    this.clock = clock;
  }

  /** Returns false if it has to be searched again, because an airing in it is still going on. */
  boolean run(Archive archive, String channel, Periods.Period piece, Catalog added, Catalog all)
      throws IOException {
    Duration longest =
        Duration.ofSeconds(
            5 + (long) added.templates().stream().mapToDouble(Template::seconds).max().orElse(0));
    boolean settled = true;
    for (Archive.Run run :
        archive.runs(channel, piece.from().minus(longest), piece.to().plus(longest))) {
      long runEnd = (long) run.features().frames() * Spectrum.HOP_SAMPLES;
      for (Airing hint : hints(archive, channel, run, added)) {
        Instant start = Objects.requireNonNull(run.timeline().timeAt(hint.startSample()));
        Instant end = Objects.requireNonNull(run.timeline().timeAt(hint.endSample()));
        if (!end.isAfter(piece.from()) || !start.isBefore(piece.to())) {
          continue;
        }
        boolean cutByTheEnd =
            runEnd - hint.endSample() < Samples.ofSeconds(5)
                && archive.isGrowing(channel, end, clock.now());
        settled &= !cutByTheEnd;
        if (!cutByTheEnd) {
          confirm(archive, channel, start, end, added, all);
        }
      }
    }
    return settled;
  }

  /** The stored features are too coarse for what {@code air} hears, so it is given the audio. */
  private List<Airing> hints(Archive archive, String channel, Archive.Run run, Catalog added) {
    if (profiles.apply(channel) == Profile.LINE) {
      return AreaSearch.findAll(added, run.features().areas());
    }
    List<Airing> hints = new ArrayList<>();
    Matcher matcher = new Matcher(added, Profile.AIR, 0, hints::add);
    archive.play(run, audio -> matcher.accept(audio, audio.length));
    matcher.conclude();
    return hints;
  }

  private void confirm(
      Archive archive, String channel, Instant start, Instant end, Catalog added, Catalog all)
      throws IOException {
    Duration context = CONTEXT.plusMillis(Samples.toMicros(encoder.paddingSamples()) / 1000);
    Periods.Period held = archive.held(channel, start.minus(context), end.plus(context)).extent();
    short[] audio = archive.audio(channel, held.from(), held.to());
    Timeline timeline = new Timeline();
    timeline.mark(0, Timeline.micros(held.from()));
    EventFactory events = new EventFactory(channel, timeline, origin);
    for (Airing airing : Matcher.findAll(all, profiles.apply(channel), audio)) {
      Detection detection = events.detection(airing, events.started(airing.trigger()));
      boolean isTheFind =
          Objects.requireNonNull(detection.start()).isBefore(end)
              && Objects.requireNonNull(detection.end()).isAfter(start)
              && added.templates().stream()
                  .anyMatch(template -> template.id().equals(detection.templateId()));
      Detection late = isTheFind ? detection.asBackfill(outmatched(detection, all)) : null;
      if (late != null && store.wouldCount(late, true)) {
        int from = (int) Math.max(0, airing.startSample() - encoder.paddingSamples());
        int count =
            (int) Math.min(audio.length, airing.endSample() + encoder.paddingSamples()) - from;
        ClipEncoder.Clip clip =
            encoder.encode(
                out -> out.write(Samples.toBytes(audio, from, count)),
                count,
                timeline.timeAt(from));
        if (store.detection(late.withEvidence(clip.evidence()), clip.file())) {
          LOG.info(
              "{} aired on {} at {}, found in the archive",
              late.templateId(),
              channel,
              late.start());
        }
      }
    }
  }

  /**
   * The detection that was reported at the time, if this search has now heard the same audio with
   * both ads and preferred the other. Whatever else overlaps is left to the ledger to weigh.
   */
  private @Nullable String outmatched(Detection found, Catalog all) {
    AiringLog airings = store.airings();
    Periods own = Periods.between(found.start(), found.end());
    return airings.overlapping(found.channel(), own.extent().from(), own.extent().to()).stream()
        .filter(
            known ->
                own.within(Periods.between(known.start(), known.end())).extent().length().toMillis()
                    > 500 * Math.min(known.airtimeSeconds(), found.airtimeSeconds()))
        .flatMap(known -> airings.find(known.id()).stream())
        .filter(known -> !known.original().templateId().equals(found.templateId()))
        .filter(known -> !found.alternatives().contains(known.original().templateId()))
        .filter(
            known -> known.version().filter(version -> wasSearchedFor(version, all)).isPresent())
        .map(known -> known.original().id())
        .findFirst()
        .orElse(null);
  }

  private static boolean wasSearchedFor(Ads.Version version, Catalog all) {
    TemplatePeriod then = version.period();
    return !version.ad().isMusic()
        && all.templates().stream().anyMatch(template -> template.id().equals(then.templateId()))
        && version
            .ad()
            .allPeriods()
            .anyMatch(
                now ->
                    now.unloadedAt() == null
                        && now.details().contentId().equals(then.details().contentId()));
  }
}
