package io.spotwatch.audio.decode;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.ffmpeg.DecodeRequest;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.playlist.HlsParser;
import io.spotwatch.audio.playlist.MasterPlaylist;
import io.spotwatch.audio.playlist.MediaPlaylist;
import io.spotwatch.audio.playlist.Resource;
import io.spotwatch.audio.playlist.Segment;
import io.spotwatch.audio.playlist.SegmentLoader;
import io.spotwatch.audio.playlist.Variants;
import io.spotwatch.base.io.BlockStream;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Secrets;
import java.io.IOException;
import java.io.InputStream;
import java.net.URLDecoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Iterator;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An HLS playlist that was saved with its segments. It can name only files in its own folder. */
public final class SavedPlaylist {
  /** Dates are often rounded to the second. */
  private static final long DATE_TOLERANCE_MICROS = 1_000_000;

  /** Dates that leap further are another clock's. */
  private static final long LONGEST_GAP_MICROS = 24 * 3600_000_000L;

  private final Path folder;
  private final MediaPlaylist playlist;
  private final TrackChoice within;
  private final List<String> warnings = new ArrayList<>();

  /** Of a master playlist, it takes the cheapest of the fitting variants that was saved. */
  SavedPlaylist(Path file, TrackChoice choice) throws IOException {
    folder = folderOf(file);
    Path media = file.toAbsolutePath();
    String text = textOf(media);
    Variants variants = MasterPlaylist.isOne(text) ? MasterPlaylist.read(text, choice) : null;
    within = variants == null ? choice : variants.within();
    if (variants != null) {
      Variants.Variant saved =
          variants.wanted().stream()
              .filter(one -> find(folder, inFolderOf(file, one.reference())).isPresent())
              .findFirst()
              .orElseThrow(() -> notSaved(variants.wanted().get(0).reference()));
      media = find(folder, inFolderOf(file, saved.reference())).orElseThrow();
      text = textOf(media);
      if (variants.wanted().size() < choice.fitting(variants.tracks()).size()) {
        warnings.add(
            "only "
                + TrackChoice.list(List.of(saved.track()), variants.tracks())
                + " was searched; --language or --track chooses another");
      }
    }
    playlist = HlsParser.read(text, media.toString());
  }

  static boolean beginsAt(byte[] head) {
    return new String(head, UTF_8).matches("(?s)\uFEFF?\\s*#EXTM3U.*");
  }

  /** When its dates say that it begins; empty if it has none, or is no playlist. */
  public static Optional<Instant> startOf(Path file, TrackChoice choice) {
    try {
      if (!Files.isRegularFile(file) || !Folders.extension(file).startsWith("m3u")) {
        return Optional.empty();
      }
      long beforeMicros = 0;
      for (Segment segment : new SavedPlaylist(file, choice).playlist.segments()) {
        if (segment.dateMicros() != null) {
          return Optional.of(
              Instant.EPOCH.plus(segment.dateMicros() - beforeMicros, ChronoUnit.MICROS));
        }
        beforeMicros += segment.lengthMicros();
      }
      return Optional.empty();
    } catch (IOException toldWhenRead) {
      return Optional.empty();
    }
  }

  /** The saved playlists and segments that it names; none if it is no playlist. */
  public static Set<Path> filesNamedBy(Path file) {
    Set<Path> named = new HashSet<>();
    try {
      String text = textOf(file);
      Stream<Resource> resources =
          MasterPlaylist.isOne(text)
              ? MasterPlaylist.read(text, TrackChoice.MAIN).all().stream()
                  .map(variant -> inFolderOf(file, variant.reference()))
              : HlsParser.read(text, file.toAbsolutePath().toString()).segments().stream()
                  .flatMap(segment -> Stream.of(segment.media(), segment.init()))
                  .filter(Objects::nonNull)
                  .flatMap(content -> Stream.of(content.resource(), content.key()))
                  .filter(Objects::nonNull)
                  .distinct();
      resources.forEach(resource -> find(folderOf(file), resource).ifPresent(named::add));
    } catch (IOException noPlaylist) {
      // Then it is only something that lies beside the recordings.
    }
    return named;
  }

  /** What is left to choose among the tracks inside the segments. */
  TrackChoice within() {
    return within;
  }

  long lengthMicros() {
    return playlist.lengthMicros();
  }

  /** A part for each stretch that one decoder can take. */
  Decoding.Parts parts(Consumer<String> warn) throws IOException {
    List<Decoding.Part> parts = new ArrayList<>();
    List<Segment> run = new ArrayList<>();
    long gapMicros = 0;
    Segment before = null;
    SegmentLoader loader = new SegmentLoader(this::fetch);
    List<String> failures = new ArrayList<>();
    for (Segment segment : withoutRepeats()) {
      gapMicros += before == null ? 0 : gapBetween(before, segment);
      if (!loads(segment, loader, failures)) {
        gapMicros += segment.lengthMicros();
      } else if (before == null
          || gapMicros > 0
          || segment.isSpliced()
          || !Objects.equals(segment.init(), before.init())) {
        List<Segment> begun = new ArrayList<>(List.of(segment));
        parts.add(new Decoding.Part((DecodeRequest.Bytes) () -> open(begun), gapMicros));
        run = begun;
        gapMicros = 0;
      } else {
        run.add(segment);
      }
      before = segment;
    }
    if (parts.isEmpty()) {
      throw new IOException(
          failures.isEmpty() ? "the playlist lists no segments" : failures.get(0));
    }
    Messages.abridged(failures.stream().distinct().toList()).forEach(warn);
    Messages.abridged(warnings).forEach(warn);
    if (gapMicros > 0) {
      warn.accept("the segments of its last " + FlawLog.length(gapMicros) + " are missing");
    }
    if (!playlist.hasEnded()) {
      warn.accept(
          "the playlist is not finished, and only the segments that it lists were searched");
    }
    return Decoding.Parts.of(parts);
  }

  /**
   * A downloader that reconnects lists its last segments again, perhaps after a discontinuity. An
   * ad that airs again is spliced in from its first segment, and has a new date.
   */
  private List<Segment> withoutRepeats() {
    Map<Resource, Long> datesMicros = new HashMap<>();
    Set<Resource> sinceSplice = new LinkedHashSet<>();
    List<Segment> kept = new ArrayList<>();
    for (Segment segment : playlist.segments()) {
      if (segment.media() == null) {
        kept.add(segment);
        continue;
      }
      Resource resource = segment.media().resource();
      Long date = segment.dateMicros();
      Long earlierDate = date == null ? null : datesMicros.put(resource, date);
      boolean isDatedAsBefore =
          date != null
              && earlierDate != null
              && Math.abs(date - earlierDate) < segment.lengthMicros() / 2;
      if (segment.isSpliced()
          && (!sinceSplice.contains(resource) || sinceSplice.iterator().next().equals(resource))) {
        sinceSplice.clear();
      }
      if (sinceSplice.add(resource) && !isDatedAsBefore) {
        kept.add(segment);
      }
    }
    return kept;
  }

  private static boolean loads(Segment segment, SegmentLoader loader, List<String> failures) {
    try {
      SegmentLoader.Loaded unused = loader.load(segment);
      return true;
    } catch (IOException failure) {
      failures.add(InputException.explain(failure));
      return false;
    }
  }

  private long gapBetween(Segment before, Segment after) {
    if (before.dateMicros() == null || after.dateMicros() == null) {
      return 0;
    }
    long micros = after.dateMicros() - before.dateMicros() - before.lengthMicros();
    if (micros >= LONGEST_GAP_MICROS || micros < -playlist.targetMicros()) {
      warnings.add(
          "its dates leap at "
              + Messages.quote(after.name())
              + "; it is taken to go straight on, so "
              + FlawLog.DOUBT);
    }
    return micros > DATE_TOLERANCE_MICROS && micros < LONGEST_GAP_MICROS ? micros : 0;
  }

  private InputStream open(List<Segment> run) {
    SegmentLoader loader = new SegmentLoader(this::fetch);
    Iterator<Segment> rest = run.iterator();
    return new BlockStream() {
      private @Nullable InputStream segment;

      @Override
      public int read(byte[] into, int at, int length) throws IOException {
        while ((segment == null || segment.available() == 0) && rest.hasNext()) {
          segment = loader.load(rest.next()).open(segment == null);
        }
        return Objects.requireNonNull(segment).read(into, at, length);
      }
    };
  }

  private byte[] fetch(Resource resource, int maxBytes) throws IOException {
    Path file = find(folder, resource).orElseThrow(() -> notSaved(resource.reference()));
    long length = resource.length() == Resource.WHOLE ? Files.size(file) : resource.length();
    if (length > maxBytes) {
      throw new IOException(file + " is too large for a part of a playlist; scan it by itself");
    }
    try (InputStream in = Files.newInputStream(file)) {
      long unused = in.skip(resource.offset());
      return in.readNBytes((int) length);
    }
  }

  private static Resource inFolderOf(Path playlist, String reference) {
    return Resource.whole(playlist.toAbsolutePath().toString(), reference);
  }

  /** A downloader saves a segment under its address as written, or under the name in that. */
  private static Optional<Path> find(Path folder, Resource resource) {
    String written = resource.reference();
    String path = written.replaceFirst("^file:(//)?", "").replaceFirst("\\?.*", "");
    String decoded =
        URLDecoder.decode(path.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
    String name = decoded.substring(decoded.contains("://") ? decoded.lastIndexOf('/') + 1 : 0);
    return Stream.of(written, name)
        .filter(form -> form.indexOf(0) < 0)
        .map(form -> Path.of(resource.base()).resolveSibling(form).normalize())
        .filter(file -> file.startsWith(folder) && Files.isRegularFile(file))
        .findFirst();
  }

  private static Path folderOf(Path playlist) {
    return Objects.requireNonNull(playlist.toAbsolutePath().normalize().getParent());
  }

  private static String textOf(Path file) throws IOException {
    try (InputStream in = Files.newInputStream(file)) {
      byte[] bytes = in.readNBytes(MediaPlaylist.MAX_BYTES + 1);
      String text = new String(bytes, UTF_8);
      if (bytes.length > MediaPlaylist.MAX_BYTES) {
        throw new IOException("the playlist is over the limit of 16 MB; split it");
      } else if (!HlsParser.isHls(text)) {
        throw new IOException(
            "this is a list of files or stations, not an HLS playlist; name the recordings themselves");
      }
      return text;
    }
  }

  private static IOException notSaved(String reference) {
    return new IOException(
        "it names "
            + Messages.quote(Secrets.redact(reference))
            + ", which is not in its folder; save the segments beside the playlist, or below it");
  }
}
