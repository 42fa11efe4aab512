package io.spotwatch.archive.discovery;

import io.spotwatch.archive.Archive;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.event.Candidate;
import io.spotwatch.base.io.InputException;
import io.spotwatch.ledger.objects.FolderStore;
import io.spotwatch.match.Template;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleSupplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One search of some recordings or of an archive, with its working files in a folder of its own.
 */
public final class BatchDiscovery {
  /**
   * What was found, the most aired first.
   *
   * @param unheld how many more ads there were, which could not be cut out
   */
  public record Result(List<Candidate> candidates, int unheld) {}

  private final DiscoverySettings settings;
  private final List<Template> known;
  private final PastAudio past;
  private final ClipFolder clips;
  private final Map<String, Spot> spots = new HashMap<>();
  private volatile DoubleSupplier fractionRead = () -> 0;

  public BatchDiscovery(DiscoverySettings settings, List<Template> known, Path folder)
      throws IOException {
    this.settings = settings;
    this.known = known;
    past = new PastAudio(folder);
    clips = new ClipFolder(new FolderStore(folder), "clips");
  }

  /** For showing progress. Any thread may ask. */
  public double fractionRead() {
    return fractionRead.getAsDouble();
  }

  public Result search(List<RecordingReader.Broadcast> broadcasts, Ffmpeg ffmpeg)
      throws IOException, InterruptedException {
    RecordingReader reader = new RecordingReader(past, ffmpeg);
    double bytes = broadcasts.stream().mapToDouble(broadcast -> broadcast.playlist().bytes()).sum();
    fractionRead = () -> reader.bytesRead() / Math.max(1, bytes);
    for (RecordingReader.Broadcast broadcast : broadcasts) {
      reader.add(broadcast);
    }
    return conclude(reader);
  }

  /** Null leaves an end of the period open. */
  public Result search(Archive archive, @Nullable Instant from, @Nullable Instant to)
      throws IOException, InterruptedException {
    ArchiveReader reader = new ArchiveReader(past, archive);
    List<ArchiveReader.Piece> pieces = reader.due(from, to);
    if (pieces.isEmpty()) {
      throw new InputException(
          "the archive holds no audio"
              + (from == null && to == null
                  ? "; turn it on with \"archive: {}\" in the daemon's configuration"
                  : " of that time; widen --from and --to"));
    }
    AtomicInteger done = new AtomicInteger();
    fractionRead = () -> done.get() / (double) pieces.size();
    for (ArchiveReader.Piece piece : pieces) {
      reader.add(piece);
      done.incrementAndGet();
    }
    return conclude(reader);
  }

  /** The best airing of a candidate that is a spot. */
  public short[] audio(Candidate candidate) throws IOException {
    return Objects.requireNonNull(spots.get(candidate.id())).audio(clips);
  }

  private Result conclude(ClipSource source) throws IOException, InterruptedException {
    Discovery discovery =
        new Discovery(
            past, settings, source, clips, List.of(), new AiringMap(List.of()), id -> true);
    Discovery.Round round =
        discovery.update(past.chunks().stream().map(Chunk::span).toList(), known, run -> false);
    Map<String, List<Span>> airings = discovery.airingsById();
    discovery.spots().forEach(spot -> spots.put(spot.id(), spot));
    spots
        .keySet()
        .removeIf(id -> airings.getOrDefault(id, List.of()).size() < settings.minAirings());
    Set<String> knownIds = known.stream().map(Template::id).collect(Collectors.toSet());
    Map<String, Set<String>> relatives =
        Spot.bothWays(spots.values().stream().collect(Collectors.toMap(Spot::id, Spot::relatives)));
    Stream<Candidate> ads =
        spots.values().stream()
            .map(
                spot ->
                    Candidate.spot(
                        spot.id(),
                        spot.template().seconds(),
                        relatives.getOrDefault(spot.id(), Set.of()).stream()
                            .filter(id -> spots.containsKey(id) || knownIds.contains(id))
                            .toList(),
                        discovery.describe(airings.getOrDefault(spot.id(), List.of())),
                        null));
    Stream<Candidate> others =
        round.others().stream()
            .filter(other -> other.airings().size() >= settings.minAirings())
            .map(
                other ->
                    Candidate.other(
                        SpotMaker.idOf(other.airings().get(0), past),
                        other.kind().words,
                        other.airings().get(0).seconds(),
                        discovery.describe(other.airings())));
    return new Result(
        Stream.concat(ads, others)
            .sorted(
                Comparator.comparing((Candidate one) -> !one.isSpot())
                    .thenComparing(one -> -one.airings().size())
                    .thenComparing(Candidate::id))
            .toList(),
        round.unheld());
  }
}
