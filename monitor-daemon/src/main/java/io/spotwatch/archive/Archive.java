package io.spotwatch.archive;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.shared.SegmentIndex;
import io.spotwatch.match.feature.Spectrum;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Reads the archive, of a data folder and of any bucket, beside a daemon or without one. Each
 * channel has a folder, and in it one for each day, in UTC, on which segments begin.
 */
public final class Archive {
  public static final String FOLDER = "archive";

  static final String ID_FILE = "channel.txt";

  private static final Duration LONGEST_SEGMENT =
      Duration.ofSeconds(Segment.MAX_SAMPLES / Samples.RATE);

  /** Segments this close are one stretch: drift corrections leave small seams. */
  private static final Duration SEAM = Duration.ofMillis(150);

  /** The features of an unbroken stretch, and when each frame aired, by its sample position. */
  record Run(String channel, List<Segment> segments, Features features, Timeline timeline) {}

  /** A segment that cannot be read, and the time that it should have held. */
  public record Damage(Periods.Period period, String message) {
    /** What to tell a person who searched the archive. */
    public String asUnsearched() {
      return message
          + ", so "
          + Json.time(period.from())
          + " to "
          + Json.time(period.to())
          + " was not searched";
    }
  }

  @FunctionalInterface
  private interface Reading<T> {
    T from(Segment segment) throws IOException;
  }

  private final Path root;
  private final @Nullable SegmentIndex uploaded;
  private final Ffmpeg ffmpeg;
  private final Consumer<Damage> onDamage;

  /** Reading a damaged segment throws {@link UncheckedIOException}. */
  public Archive(Path dataDir, @Nullable SegmentIndex uploaded, Ffmpeg ffmpeg) {
    this(
        dataDir.resolve(FOLDER),
        uploaded,
        ffmpeg,
        damage -> {
          throw new UncheckedIOException(new IOException(damage.message));
        });
  }

  private Archive(
      Path root, @Nullable SegmentIndex uploaded, Ffmpeg ffmpeg, Consumer<Damage> onDamage) {
    this.uploaded = uploaded;
    this.root = root;
    this.ffmpeg = ffmpeg;
    this.onDamage = onDamage;
  }

  /** The same archive, passing over each damaged segment and telling a listener of it. */
  public Archive reportingDamageTo(Consumer<Damage> listener) {
    return new Archive(root, uploaded, ffmpeg, listener);
  }

  public List<String> channels() throws IOException {
    List<String> channels = new ArrayList<>();
    for (Path folder : children(root)) {
      if (Files.exists(folder.resolve(ID_FILE))) {
        channels.add(Files.readString(folder.resolve(ID_FILE)));
      }
    }
    return Stream.concat(
            channels.stream(),
            Stream.ofNullable(uploaded).flatMap(index -> index.channels().stream()))
        .distinct()
        .toList();
  }

  /** What it holds of a channel within a period; null leaves an end open. */
  public Periods held(String channel, @Nullable Instant from, @Nullable Instant to) {
    return Periods.of(segments(channel, from, to).stream().map(Segment::period))
        .widened(Duration.ZERO, SEAM)
        .widened(Duration.ZERO, SEAM.negated())
        .within(Periods.between(from, to));
  }

  /** A channel's audio between two moments, with silence where the archive has none. */
  public short[] audio(String channel, Instant from, Instant to) {
    short[] audio = new short[(int) Samples.of(Duration.between(from, to))];
    for (Segment segment : segments(channel, from, to)) {
      read(channel, segment, found -> found.audio(ffmpeg))
          .ifPresent(
              samples -> {
                int at = (int) Samples.ofMicros(segment.startMicros() - Timeline.micros(from));
                int skipped = Math.max(0, -at);
                int count = Math.min(samples.length - skipped, audio.length - at - skipped);
                if (count > 0) {
                  System.arraycopy(samples, skipped, audio, at + skipped, count);
                }
              });
    }
    return audio;
  }

  /** The features of the whole segments that reach into a period. */
  List<Run> runs(String channel, Instant from, Instant to) {
    List<Run> runs = new ArrayList<>();
    List<Segment> own = new ArrayList<>();
    List<Features> parts = new ArrayList<>();
    Timeline timeline = new Timeline();
    long position = 0;
    for (Segment segment : segments(channel, from, to)) {
      Features features = read(channel, segment, Segment::features).orElse(null);
      if (features == null) {
        continue;
      }
      if (!parts.isEmpty()
          && Math.abs(timeline.microsAt(position).orElseThrow() - segment.startMicros())
              > SEAM.toMillis() * 1000) {
        runs.add(new Run(channel, List.copyOf(own), Features.join(parts), timeline));
        parts.clear();
        own.clear();
        timeline = new Timeline();
        position = 0;
      }
      timeline.markKeepingAll(position, segment.startMicros());
      parts.add(features);
      own.add(segment);
      position += (long) features.frames() * Spectrum.HOP_SAMPLES;
    }
    if (!parts.isEmpty()) {
      runs.add(new Run(channel, List.copyOf(own), Features.join(parts), timeline));
    }
    return runs;
  }

  /** Passes on a run's audio, a segment at a time, in step with its features. */
  void play(Run run, Consumer<short[]> listener) {
    for (Segment segment : run.segments()) {
      int frames = read(run.channel, segment, Segment::features).map(Features::frames).orElse(0);
      short[] audio = read(run.channel, segment, found -> found.audio(ffmpeg)).orElse(new short[0]);
      listener.accept(Arrays.copyOf(audio, frames * Spectrum.HOP_SAMPLES));
    }
  }

  /** Whether the segment that holds a moment was still being written a short while ago. */
  boolean isGrowing(String channel, Instant moment, Instant now) {
    // Another host uploads a segment only once it is complete.
    if (uploaded != null
        && moment.plus(LONGEST_SEGMENT.multipliedBy(2)).isAfter(now)
        && segments(channel, moment.plusSeconds(6), moment.plusSeconds(10)).isEmpty()) {
      return true;
    }
    return segments(channel, moment.minusSeconds(1), moment.plusSeconds(10)).stream()
        .anyMatch(
            segment ->
                segment.isOpen()
                    && now.toEpochMilli() - segment.file().toFile().lastModified() < 8000);
  }

  /**
   * In order of time. Where several hosts heard the channel, one's audio fills only the gaps in
   * another's.
   */
  List<Segment> segments(String channel, @Nullable Instant from, @Nullable Instant to) {
    // A segment is in the bucket before it leaves the folder, so in this order none is missed.
    List<Segment> local = localSegments(channel, from, to);
    if (uploaded == null) {
      return local;
    }
    Map<String, List<Segment>> byHost =
        new TreeMap<>(Map.of(uploaded.host(), new ArrayList<>(local)));
    for (SegmentIndex.Entry entry :
        uploaded.find(
            channel,
            from == null ? Long.MIN_VALUE : Timeline.micros(from.minus(LONGEST_SEGMENT)),
            to == null ? Long.MAX_VALUE : Timeline.micros(to) - 1)) {
      Segment.at(entry.object())
          .filter(segment -> from == null || segment.endMicros() > Timeline.micros(from))
          .ifPresent(byHost.computeIfAbsent(entry.host(), any -> new ArrayList<>())::add);
    }
    Map<Long, Segment> byStart = new TreeMap<>();
    for (List<Segment> own : byHost.values()) {
      Periods held = Periods.of(byStart.values().stream().map(Segment::period)).widened(SEAM, SEAM);
      own.stream()
          .filter(segment -> !Periods.of(Stream.of(segment.period())).minus(held).isEmpty())
          .forEach(segment -> byStart.putIfAbsent(segment.startMicros(), segment));
    }
    return List.copyOf(byStart.values());
  }

  /** Those in the data folder, in order of time. */
  List<Segment> localSegments(String channel, @Nullable Instant from, @Nullable Instant to) {
    Map<Long, Segment> byStart = new TreeMap<>();
    for (Path day : children(folder(channel))) {
      String date = day.getFileName().toString();
      if ((from == null || date.compareTo(date(from.minusSeconds(180))) >= 0)
          && (to == null || date.compareTo(date(to)) <= 0)) {
        children(day).stream()
            .flatMap(file -> Segment.at(file).stream())
            .filter(
                segment ->
                    (from == null || segment.endMicros() > Timeline.micros(from))
                        && (to == null || segment.startMicros() < Timeline.micros(to)))
            .forEach(
                segment ->
                    byStart.merge(segment.startMicros(), segment, (a, b) -> a.isOpen() ? b : a));
      }
    }
    return List.copyOf(byStart.values());
  }

  /** What a file of the folder would be called in a bucket. */
  String keyOf(Path file) {
    return FOLDER + "/" + root.relativize(file);
  }

  /** For a backup: the key and the content of the file that names a channel's folder. */
  public Map.Entry<String, byte[]> idFile(String channel) {
    return Map.entry(keyOf(folder(channel).resolve(ID_FILE)), channel.getBytes(UTF_8));
  }

  /** The folders of all channels' days. */
  List<Path> days() {
    return children(root).stream()
        .flatMap(channel -> children(channel).stream())
        .filter(Files::isDirectory)
        .toList();
  }

  /** Where a new segment goes; its folders are made. */
  Path newSegment(String channel, long startMicros) throws IOException {
    Path day =
        Files.createDirectories(
            folder(channel).resolve(date(Instant.EPOCH.plus(startMicros, ChronoUnit.MICROS))));
    if (!Files.exists(day.resolveSibling(ID_FILE))) {
      Folders.writeAtomically(day.resolveSibling(ID_FILE), channel.getBytes(UTF_8));
    }
    return day.resolve(startMicros + ".open");
  }

  static List<Path> children(Path folder) {
    File[] files = folder.toFile().listFiles();
    if (files == null && Files.isDirectory(folder) && !Files.isReadable(folder)) {
      throw InputException.unreadable(folder, new AccessDeniedException(folder.toString()));
    }
    return Stream.of(Objects.requireNonNullElse(files, new File[0]))
        .map(File::toPath)
        .sorted()
        .toList();
  }

  /** An id is any text, so its folder gets only its harmless characters, and a digest. */
  private Path folder(String channel) {
    String plain = channel.replaceAll("[^A-Za-z0-9-]", "_");
    return root.resolve(
        plain.substring(0, Math.min(40, plain.length()))
            + "_"
            + Digests.of(channel.getBytes(UTF_8)).substring(0, 10));
  }

  private static String date(Instant time) {
    return LocalDate.ofInstant(time, ZoneOffset.UTC).toString();
  }

  /** A segment may be sealed, uploaded or removed between being listed and being read. */
  private <T> Optional<T> read(String channel, Segment segment, Reading<T> reading) {
    try {
      return Optional.of(reading.from(segment));
    } catch (NoSuchFileException gone) {
      Segment now =
          segments(channel, segment.period().from(), segment.period().from().plusSeconds(1))
              .stream()
              .filter(other -> other.startMicros() == segment.startMicros())
              .findFirst()
              .orElse(null);
      if (now != null && now.content().equals(segment.content())) {
        onDamage.accept(new Damage(segment.period(), segment.content() + ": the file is missing"));
        return Optional.empty();
      }
      return Optional.ofNullable(now).flatMap(successor -> read(channel, successor, reading));
    } catch (UnreachableException away) {
      throw new UncheckedIOException(away);
    } catch (IOException damaged) {
      onDamage.accept(new Damage(segment.period(), InputException.describe(damaged)));
      return Optional.empty();
    }
  }
}
