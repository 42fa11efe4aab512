package io.spotwatch.archive.discovery;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.Digests;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.engine.SharedAudio;
import java.io.IOException;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Makes a candidate of each new repeat, from its best airing. */
final class SpotMaker {
  /** How much of its neighbours a clip has. */
  private static final int PADDING = Span.frames(4.0);

  private static final int COMPARED_AIRINGS = 12;

  /** Two recordings of one ad differ in length by less than this, once they play at one speed. */
  private static final double SAME_AD_SECONDS = 0.8;

  private static final double MAX_SPEED_CHANGE = 0.04;

  private final PastAudio past;
  private final ClipSource source;
  private final ClipFolder clips;

  SpotMaker(PastAudio past, ClipSource source, ClipFolder clips) {
    this.past = past;
    this.source = source;
    this.clips = clips;
  }

  /** The same for the same first airing, however often the audio is searched. */
  static String idOf(Span first, PastAudio past) {
    Chunk.Mark mark = past.markAt(first);
    List<@Nullable Object> name =
        Arrays.asList(
            past.chunkOf(first).orElseThrow().channel(),
            mark.time(),
            mark.offsetSeconds(),
            first.length());
    return Digests.of(name.toString().getBytes(UTF_8)).substring(0, 12);
  }

  /** The repeats' candidates, in the same order, less those whose audio is gone. */
  Map<Spot, List<Span>> make(List<List<Span>> repeats, Predicate<String> isTaken)
      throws IOException, InterruptedException {
    Map<Span, List<Span>> byClip = new LinkedHashMap<>();
    Map<Span, Span> ads = new HashMap<>();
    for (List<Span> airings : repeats) {
      best(airings)
          .filter(ad -> !isTaken.test(idOf(airings.get(0), past)))
          .ifPresent(
              ad -> {
                Span clip = past.frames(ad.widened(PADDING)).span();
                byClip.put(clip, airings);
                ads.put(
                    clip, new Span(Math.max(ad.from(), clip.from()), Math.min(ad.to(), clip.to())));
              });
    }
    Map<Span, Spot> made = new HashMap<>();
    source.read(
        byClip.keySet(),
        (clip, samples) -> {
          String id = idOf(Objects.requireNonNull(byClip.get(clip)).get(0), past);
          Span ad = Objects.requireNonNull(ads.get(clip));
          clips.write(id, samples);
          made.put(
              clip,
              Spot.load(
                  id,
                  new Span(clip.from(), ad.from()).seconds(),
                  new Span(clip.from(), ad.to()).seconds(),
                  new TreeSet<>(),
                  clips));
        });
    Map<Spot, List<Span>> spots = new LinkedHashMap<>();
    byClip.forEach(
        (clip, airings) ->
            Optional.ofNullable(made.get(clip)).ifPresent(spot -> spots.put(spot, airings)));
    return spots;
  }

  /**
   * Gives a candidate its relatives among a catalog's templates, and returns the ids of those that
   * are the very same ad.
   */
  Set<String> relate(Spot spot, Catalog catalog) throws IOException {
    Set<String> same = new HashSet<>();
    for (SharedAudio shared :
        SharedAudio.find(catalog, spot.template(), spot.audio(clips), id -> true)) {
      double seconds = spot.template().seconds();
      double otherSeconds =
          catalog.templates().stream()
              .filter(other -> other.id().equals(shared.otherId()))
              .findFirst()
              .orElseThrow()
              .seconds();
      if (shared.extent() != SharedAudio.Extent.BED
          && shared.part().seconds() > seconds - SAME_AD_SECONDS
          && shared.otherPart().seconds() > otherSeconds - SAME_AD_SECONDS
          && Math.abs(seconds - otherSeconds) < SAME_AD_SECONDS + MAX_SPEED_CHANGE * seconds) {
        same.add(shared.otherId());
      }
      spot.relatives().add(Spot.idOf(shared.otherId()));
    }
    return same;
  }

  /**
   * Noise and compression both fill an ad's pauses, so the best airing has the widest range of
   * level.
   */
  private Optional<Span> best(List<Span> airings) {
    List<Span> held = airings.stream().filter(source::has).toList();
    return held.subList(Math.max(0, held.size() - COMPARED_AIRINGS), held.size()).stream()
        .max(
            Comparator.comparingInt(
                airing -> {
                  Frames frames = past.frames(airing);
                  return frames.levelDb(0.9) - frames.levelDb(0.05);
                }));
  }
}
