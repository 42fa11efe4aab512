package io.spotwatch.archive;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ingest.Feed;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Flight;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.Trigger;
import io.spotwatch.match.engine.Spotters;
import io.spotwatch.match.feature.Spectrum;
import io.spotwatch.monitor.EventFactory;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds one clip in recordings or in the archive, and describes each place as a detection. */
public final class ClipSearch {
  private static final Duration PIECE = Duration.ofHours(6);

  private static final Feed.Origin ARCHIVED =
      new Feed.Origin(Feed.Kind.LIVE, 0, Long.MIN_VALUE, "", Feed.Origin.receiverNamed("archive"));

  private final Template template;
  private final TwoStageSearch search;

  public ClipSearch(String id, short[] clip) {
    template =
        new Template(
            id,
            TemplateKind.SPOT,
            clip.length,
            Spotters.fingerprint(SpotterKind.AREA, clip, TemplateKind.SPOT),
            Map.of(),
            Flight.ALWAYS);
    search = new TwoStageSearch(Features.of(clip));
  }

  public boolean isDistinctive() {
    return template.fingerprint().isDistinctive(template.samples());
  }

  /** Searches a recording, telling {@code progress} of the seconds of audio read. */
  public List<Detection> inFile(
      Path file, Ffmpeg ffmpeg, DoubleConsumer progress, Consumer<String> warnings) {
    Features.Extractor extractor = new Features.Extractor();
    try (AudioFile audio = AudioFile.open(file, FileOptions.DEFAULT, ffmpeg, warnings)) {
      if (audio.tracks().size() > 1) {
        warnings.accept(
            file
                + ": only "
                + TrackChoice.list(List.of(audio.track()), audio.tracks())
                + " was searched; `scan --track` reaches the others");
      }
      audio.convert(
          (samples, count) -> {
            extractor.accept(samples, count);
            progress.accept(Samples.toSeconds(count));
          });
    }
    return describe(
        extractor.finish(),
        new EventFactory(Folders.stem(file), new Timeline(), Feed.Origin.of(file, null)));
  }

  /**
   * Searches a channel's archive for airings that start within a period; null leaves an end open.
   */
  public List<Detection> inArchive(
      Archive archive, String channel, @Nullable Instant from, @Nullable Instant to) {
    List<Detection> found = new ArrayList<>();
    Periods held = archive.held(channel, from, to);
    for (Periods.Period piece :
        held.isEmpty()
            ? List.<Periods.Period>of()
            : Periods.of(Stream.of(held.extent())).pieces(PIECE)) {
      Periods wanted = Periods.between(piece.from().minusMillis(1), piece.to().minusMillis(1));
      for (Archive.Run run :
          archive.runs(
              channel, piece.from(), piece.to().plusSeconds((long) template.seconds() + 1))) {
        describe(run.features(), new EventFactory(channel, run.timeline(), ARCHIVED)).stream()
            .filter(detection -> wanted.contains(Objects.requireNonNull(detection.start())))
            // Two hosts' segments may overlap.
            .filter(
                detection ->
                    found.isEmpty() || !isSameAiring(found.get(found.size() - 1), detection))
            .forEach(found::add);
      }
    }
    return found;
  }

  private boolean isSameAiring(Detection one, Detection other) {
    return Duration.between(one.start(), other.start()).abs().toMillis() < 500 * template.seconds();
  }

  private List<Detection> describe(Features stored, EventFactory events) {
    List<Detection> found = new ArrayList<>();
    for (TwoStageSearch.Hit hit : search.find(stored)) {
      // What is absent at an end shortens the airing; what is absent inside is a gap.
      Deque<Airing.Part> gaps = new ArrayDeque<>(hit.absent());
      double fromSeconds = 0;
      double toSeconds = template.seconds();
      while (!gaps.isEmpty() && gaps.getFirst().fromSeconds() < fromSeconds + 0.9) {
        fromSeconds = gaps.removeFirst().toSeconds();
      }
      while (!gaps.isEmpty() && gaps.getLast().toSeconds() > toSeconds - 0.9) {
        toSeconds = gaps.removeLast().fromSeconds();
      }
      long origin = (long) hit.frame() * Spectrum.HOP_SAMPLES;
      long start = origin + Samples.ofSeconds(fromSeconds);
      long end = origin + Samples.ofSeconds(toSeconds);
      Trigger trigger = new Trigger(end, start, List.of(template.id()));
      double confidence = 1 - hit.distance() / TwoStageSearch.MAX_DISTANCE / 2;
      Airing airing =
          new Airing(
              template,
              trigger,
              start,
              start,
              end,
              end,
              new Airing.Part(fromSeconds, toSeconds),
              List.copyOf(gaps),
              hit.absent().isEmpty(),
              1,
              confidence,
              List.of());
      found.add(events.detection(airing, events.started(trigger)));
    }
    return found;
  }
}
