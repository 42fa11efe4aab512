package io.spotwatch.archive.discovery;

import io.spotwatch.archive.Archive;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.time.Periods;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Spectrum;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Reads the archive into past audio, and cuts clips from it. */
final class ArchiveReader implements ClipSource {
  /** Audio this close to the end of a run carries it on. */
  private static final Duration SEAM = Duration.ofMillis(60);

  private static final Duration SHORTEST = Duration.ofSeconds(2);

  /** Some audio that has not been searched. */
  record Piece(String channel, Periods.Period period) {}

  private final PastAudio past;
  private final Archive archive;

  /** The archive must pass over damaged segments, which then count as silence. */
  ArchiveReader(PastAudio past, Archive archive) {
    this.past = past;
    this.archive = archive;
  }

  /** What the archive holds of a period and past audio does not, the oldest first. */
  List<Piece> due(@Nullable Instant from, @Nullable Instant to) throws IOException {
    Map<String, List<Chunk>> chunks =
        past.chunks().stream().collect(Collectors.groupingBy(Chunk::channel));
    List<Piece> pieces = new ArrayList<>();
    for (String channel : archive.channels()) {
      Periods searched =
          Periods.of(chunks.getOrDefault(channel, List.of()).stream().map(Chunk::period));
      archive
          .held(channel, from, to)
          .minus(searched)
          .lasting(SHORTEST)
          .pieces(Chunk.LONGEST)
          .stream()
          .filter(period -> period.length().compareTo(SHORTEST) >= 0)
          .forEach(period -> pieces.add(new Piece(channel, period)));
    }
    pieces.sort(Comparator.comparing(piece -> piece.period.from()));
    return pieces;
  }

  void add(Piece piece) throws IOException {
    Optional<Chunk> before =
        past.chunks().stream()
            .filter(
                chunk ->
                    chunk.channel().equals(piece.channel)
                        && chunk.span().to() == past.endOfRun(chunk.span().from()))
            .filter(
                chunk ->
                    Duration.between(chunk.period().to(), piece.period.from()).abs().compareTo(SEAM)
                        < 0)
            .findFirst();
    Instant start = before.map(chunk -> chunk.period().to()).orElse(piece.period.from());
    long first = before.map(chunk -> chunk.span().to()).orElseGet(past::newRun);
    long steps = Samples.of(Duration.between(start, piece.period.to())) / Steps.SAMPLES_PER_STEP;
    Span span = new Span(first, first + steps * Steps.FRAMES_PER_STEP);
    Chunk.Mark mark = new Chunk.Mark(first, start, null);
    long lead = first - span.widened(PastAudio.LEAD_FRAMES).from();
    past.add(
        piece.channel,
        span,
        List.of(mark),
        audio(piece.channel, start.minus(lengthOf(lead)), lead + span.length()));
  }

  @Override
  public boolean has(Span span) {
    Instant start = startOf(span);
    Instant end = start.plus(lengthOf(span.length()));
    return Periods.between(start, end)
        .minus(archive.held(channelOf(span), start, end))
        .lasting(SEAM)
        .isEmpty();
  }

  @Override
  public void read(Collection<Span> spans, Sink sink) throws IOException {
    for (Span span : spans) {
      sink.accept(span, audio(channelOf(span), startOf(span), span.length()));
    }
  }

  private short[] audio(String channel, Instant start, long frames) {
    return archive.audio(channel, start, start.plus(lengthOf(frames)));
  }

  private String channelOf(Span span) {
    return past.chunkOf(span).orElseThrow().channel();
  }

  private Instant startOf(Span span) {
    return Objects.requireNonNull(past.markAt(span).time());
  }

  private static Duration lengthOf(long frames) {
    return Duration.of(Samples.toMicros(frames * Spectrum.HOP_SAMPLES), ChronoUnit.MICROS);
  }
}
