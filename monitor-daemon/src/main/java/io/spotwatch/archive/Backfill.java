package io.spotwatch.archive;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.event.Detection;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.feature.Spectrum;
import io.spotwatch.library.Library;
import io.spotwatch.match.Airing;
import io.spotwatch.match.AreaSearch;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Matcher;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.monitor.EventFactory;
import io.spotwatch.source.Feed;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.DetectionLog;
import io.spotwatch.store.Store;
import io.spotwatch.time.Periods;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Looks through the archive for templates that were added after they aired.
 *
 * <p>The stored features show where the new templates may be. The audio there is then matched
 * against the whole library, as it would have been live, so a sibling is told apart in the usual
 * way. What has been searched is stored as it goes, so a restart carries on where it left off.
 */
public final class Backfill {
  private static final Logger LOG = LoggerFactory.getLogger(Backfill.class);
  private static final Duration PIECE = Duration.ofHours(1);

  /** By then even the longest airing begun under the old library has been recorded as heard. */
  private static final Duration LAST_PASS_AFTER = Duration.ofMinutes(20);

  /** Around a find, enough to hear a longer sibling out, and for the evidence's padding. */
  private static final Duration CONTEXT = Duration.ofSeconds(65);

  private final Archive archive;
  private final ArchiveSettings settings;
  private final Supplier<Library> library;
  private final Store store;
  private final CoverageLog coverage;
  private final ClipEncoder encoder;
  private final Function<String, Profile> profiles;

  /** Lets a long search give way to live work. */
  @FunctionalInterface
  public interface Pace {
    /** Called after each piece of work, with how long it took. Returns false to stop. */
    boolean rest(Duration worked);
  }

  public Backfill(
      Archive archive,
      ArchiveSettings settings,
      Supplier<Library> library,
      Store store,
      ClipEncoder encoder,
      Function<String, Profile> profiles) {
    this.archive = archive;
    this.settings = settings;
    this.library = library;
    this.store = store;
    this.encoder = encoder;
    this.profiles = profiles;
    coverage = new CoverageLog(store.database());
  }

  /** Searches all that is due, for each batch of templates that were loaded together. */
  public void run(Pace pace) throws IOException {
    for (Map.Entry<Instant, List<String>> batch : coverage.awaitingBackfill().entrySet()) {
      Instant loadedAt = batch.getKey();
      Library current = library.get();
      if (loadedAt.isAfter(current.loadedAt())) {
        return;
      }
      boolean isLastPass = loadedAt.plus(LAST_PASS_AFTER).isBefore(Instant.now());
      Set<String> ids = Set.copyOf(batch.getValue());
      List<Library.Entry> entries =
          current.entries().stream().filter(entry -> ids.contains(entry.template().id())).toList();
      Catalog news = null;
      for (String channel : entries.isEmpty() ? List.<String>of() : archive.channels()) {
        for (Periods.Period piece : due(channel, loadedAt).pieces(PIECE)) {
          long began = System.nanoTime();
          news = news == null ? areaCatalog(entries, current.catalog().settings()) : news;
          if (search(channel, piece, news, current.catalog())) {
            coverage.addBackfilled(loadedAt, channel, Periods.between(piece.from(), piece.to()));
          }
          if (!pace.rest(Duration.ofNanos(System.nanoTime() - began))) {
            return;
          }
        }
      }
      if (isLastPass || entries.isEmpty()) {
        coverage.finishBackfill(loadedAt);
      }
    }
  }

  /** What was heard with an earlier library, is in the archive, and has not been searched yet. */
  private Periods due(String channel, Instant loadedAt) {
    Instant newest = coverage.heardUntil(channel).orElse(Instant.EPOCH);
    Instant from = Collections.min(List.of(newest, loadedAt)).minus(settings.backfill());
    Periods missed =
        Periods.of(
                coverage.heard(channel, from, newest).stream()
                    .filter(span -> span.libraryAt() != null && span.libraryAt().isBefore(loadedAt))
                    .map(span -> new Periods.Period(span.from(), span.to())))
            .within(Periods.between(from, null))
            .minus(coverage.backfilled(loadedAt, channel));
    return missed.isEmpty()
        ? missed
        : missed
            .within(archive.held(channel, missed.extent().from(), missed.extent().to()))
            .lasting(Duration.ofMillis(500));
  }

  /** Returns false if it has to be searched again, because an airing in it is still going on. */
  private boolean search(String channel, Periods.Period piece, Catalog news, Catalog all)
      throws IOException {
    Duration longest =
        Duration.ofSeconds(
            5 + (long) news.templates().stream().mapToDouble(Template::seconds).max().orElse(0));
    boolean settled = true;
    for (Archive.Run run :
        archive.runs(channel, piece.from().minus(longest), piece.to().plus(longest))) {
      long runEnd = (long) run.features().frames() * Spectrum.HOP_SAMPLES;
      for (Airing hint :
          AreaSearch.findAll(news, profiles.apply(channel), run.features().areas())) {
        Instant start = Objects.requireNonNull(run.timeline().timeAt(hint.startSample()));
        Instant end = Objects.requireNonNull(run.timeline().timeAt(hint.endSample()));
        if (!end.isAfter(piece.from()) || !start.isBefore(piece.to())) {
          continue;
        }
        boolean cutByTheEnd =
            runEnd - hint.endSample() < Samples.ofSeconds(5) && archive.isGrowing(channel, end);
        settled &= !cutByTheEnd;
        if (!cutByTheEnd) {
          confirm(channel, start, end, news, all);
        }
      }
    }
    return settled;
  }

  private void confirm(String channel, Instant start, Instant end, Catalog news, Catalog all)
      throws IOException {
    Duration context = CONTEXT.plusMillis(Samples.toMicros(encoder.paddingSamples()) / 1000);
    Periods.Period held = archive.held(channel, start.minus(context), end.plus(context)).extent();
    short[] audio = archive.audio(channel, held.from(), held.to());
    Timeline timeline = new Timeline();
    timeline.mark(0, Timeline.micros(held.from()));
    EventFactory events = new EventFactory(channel, timeline, Feed.Origin.LIVE);
    for (Airing airing : Matcher.findAll(all, profiles.apply(channel), audio)) {
      Detection detection = events.detection(airing, events.started(airing.trigger()));
      boolean isTheFind =
          Objects.requireNonNull(detection.start()).isBefore(end)
              && Objects.requireNonNull(detection.end()).isAfter(start)
              && news.templates().stream()
                  .anyMatch(template -> template.id().equals(detection.templateId()))
              && airing.template().flight().includes(channel, detection.start());
      Detection late = isTheFind ? reconciled(detection, all) : null;
      if (late != null) {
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
   * The detection to publish, given what was reported at the time; null if there is nothing to add.
   */
  private @Nullable Detection reconciled(Detection found, Catalog all) {
    Instant start = Objects.requireNonNull(found.start());
    Instant end = Objects.requireNonNull(found.end());
    List<Detection> reported =
        new DetectionLog(store.database())
            .overlapping(found.channel(), start, end).stream()
                .filter(
                    known ->
                        Periods.between(start, end)
                                .within(Periods.between(known.start(), known.end()))
                                .extent()
                                .length()
                                .toMillis()
                            > 500 * Math.min(known.airtimeSeconds(), found.airtimeSeconds()))
                .toList();
    if (reported.size() != 1) {
      // A detection can replace only one other.
      return reported.isEmpty() ? found.asBackfill(null) : null;
    }
    Detection sibling = reported.get(0);
    boolean wasOutmatched =
        all.templates().stream().anyMatch(template -> template.id().equals(sibling.templateId()));
    boolean explainsMore =
        (found.complete() && !sibling.complete())
            || found.airtimeSeconds() > sibling.airtimeSeconds() + 2;
    boolean isSame =
        sibling.templateId().equals(found.templateId())
            || found.alternatives().contains(sibling.templateId());
    return !isSame && (wasOutmatched || explainsMore) ? found.asBackfill(sibling.id()) : null;
  }

  /** The archive's features are binary areas, whatever spotter the daemon uses. */
  private static Catalog areaCatalog(List<Library.Entry> entries, MatcherSettings matcher) {
    List<Template> templates =
        entries.stream()
            .map(Library.Entry::template)
            .map(
                own ->
                    new Template(
                        own.id(),
                        own.kind(),
                        own.samples(),
                        own.fingerprint().areas(),
                        own.metadata(),
                        own.flight()))
            .toList();
    return new Catalog(templates, matcher.withSpotter(SpotterKind.AREA));
  }
}
