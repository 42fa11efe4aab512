package io.spotwatch.audio.ffmpeg;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads the description that the ffmpeg program logs of its input. */
final class InputListing {
  private static final Pattern INPUT = Pattern.compile("Input #0, (\\w+)");
  private static final Pattern DURATION = Pattern.compile("  Duration: (\\d+):(\\d+):([\\d.]+)");
  private static final Pattern START = Pattern.compile("  Duration: .*?start: (-?[\\d.]+)");
  private static final Pattern PROGRAM = Pattern.compile("  (?:Program (\\d+)|No Program)");
  private static final Pattern TITLE = Pattern.compile("\\s{6,}(?:title|comment)\\s*: (.*)");

  private static final Pattern STREAM =
      Pattern.compile(
          "\\s{2,4}Stream #0:(\\d+)(?:\\[\\w+\\])?(?:\\(([^)]*)\\))?: (\\w+): (\\w+)(.*)");

  private static final Pattern LAYOUT = Pattern.compile(".*? Hz, ([^,]+)");
  private static final Pattern COUNTED = Pattern.compile("(\\d+) channels");
  private static final Pattern SPEAKERS = Pattern.compile("\\d+(\\.\\d+)+");

  private static final Pattern SECONDARY =
      Pattern.compile("\\((comment|visual impaired|hearing impaired|descriptions|dependent)\\)");

  private static final Map<String, Integer> NAMED_LAYOUTS =
      Map.of(
          "mono",
          1,
          "stereo",
          2,
          "downmix",
          2,
          "binaural",
          2,
          "quad",
          4,
          "hexagonal",
          6,
          "octagonal",
          8,
          "cube",
          8,
          "hexadecagonal",
          16);

  private final Map<Integer, AudioTrack> tracks = new TreeMap<>();
  private String container = "";
  private long startMicros;
  private long durationMicros;
  private boolean durationIsGuessed;
  private boolean hasPictures;
  private List<Integer> programs = List.of();
  private @Nullable AudioTrack latest;

  boolean hasBegun() {
    return !container.isEmpty();
  }

  /** Takes a line of the log, and returns false if it comes after the description. */
  boolean add(FfmpegProcess.LogLine line) {
    String text = line.text();
    if (!hasBegun()) {
      durationIsGuessed |= text.startsWith("Estimating duration from bitrate");
      find(INPUT, text).ifPresent(found -> container = found.group(1));
      return true;
    }
    find(DURATION, text).ifPresent(this::noteDuration);
    find(START, text).ifPresent(found -> startMicros = micros(found.group(1)));
    find(PROGRAM, text)
        .ifPresent(
            found -> {
              latest = null;
              programs =
                  found.group(1) == null ? List.of() : List.of(Integer.parseInt(found.group(1)));
            });
    find(STREAM, text).ifPresent(this::noteStream);
    find(TITLE, text).ifPresent(found -> noteTitle(found.group(1)));
    return text.startsWith(" ") || (!line.source().isEmpty() && !line.isError());
  }

  Contents contents() {
    return new Contents(
        container,
        startMicros,
        durationIsGuessed ? 0 : durationMicros,
        durationMicros,
        hasPictures,
        List.copyOf(tracks.values()));
  }

  private void noteDuration(MatchResult found) {
    durationMicros =
        3600 * micros(found.group(1)) + 60 * micros(found.group(2)) + micros(found.group(3));
  }

  private void noteStream(MatchResult found) {
    latest = null;
    hasPictures |= found.group(3).equals("Video") && !found.group(5).contains("(attached pic)");
    if (!found.group(3).equals("Audio")) {
      return;
    }
    int index = Integer.parseInt(found.group(1));
    // A track is listed once under each programme that has it.
    AudioTrack earlier = tracks.get(index);
    List<Integer> all = new ArrayList<>(earlier == null ? List.of() : earlier.programs());
    all.addAll(programs);
    String details = found.group(5);
    latest =
        new AudioTrack(
            index,
            all,
            found.group(4),
            find(LAYOUT, details).map(layout -> channelsIn(layout.group(1))).orElse(0),
            Objects.requireNonNullElse(found.group(2), ""),
            "",
            details.contains("(default)"),
            SECONDARY.matcher(details).find());
    tracks.put(index, latest);
  }

  private void noteTitle(String title) {
    AudioTrack track = latest;
    if (track != null) {
      tracks.put(
          track.index(),
          new AudioTrack(
              track.index(),
              track.programs(),
              track.codec(),
              track.channels(),
              track.language(),
              title,
              track.isDefault(),
              track.isFlaggedSecondary()));
    }
  }

  private static int channelsIn(String layout) {
    return find(COUNTED, layout)
        .map(found -> Integer.parseInt(found.group(1)))
        .or(() -> find(SPEAKERS, layout).map(found -> sumOfDotted(found.group())))
        .orElse(NAMED_LAYOUTS.getOrDefault(layout.replaceFirst("\\(.*", ""), 2));
  }

  private static int sumOfDotted(String numbers) {
    return Pattern.compile("\\.").splitAsStream(numbers).mapToInt(Integer::parseInt).sum();
  }

  private static long micros(String seconds) {
    return Math.round(Double.parseDouble(seconds) * 1e6);
  }

  private static Optional<MatchResult> find(Pattern pattern, String text) {
    java.util.regex.Matcher matcher = pattern.matcher(text);
    return matcher.lookingAt() ? Optional.of(matcher.toMatchResult()) : Optional.empty();
  }
}
