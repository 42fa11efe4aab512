package io.spotwatch.app.cli.support;

import io.spotwatch.app.config.Values;
import io.spotwatch.app.scan.Recordings;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.logger.NamePattern;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** The options that name recordings, and say how to read them. */
public final class RecordingOptions {
  @Parameters(
      paramLabel = "FILE",
      arity = "0..*",
      description = "The recordings, folders of them, or - for standard input.")
  private List<Path> paths = List.of();

  @Option(
      names = "--start",
      paramLabel = "TIME",
      description = "When the recordings began, like 2026-01-05T06:00:00Z.")
  private Dates.@Nullable Stamp start;

  @Option(
      names = "--channel",
      paramLabel = "ID",
      description = "The channel of a single recording, or of all of a logger's.")
  private @Nullable String channel;

  @Option(
      names = "--logger",
      description =
          "The files are an audio logger's: each name gives its start and channel, and consecutive files are one broadcast.")
  private boolean logger;

  @Option(
      names = "--name-pattern",
      paramLabel = "PATTERN",
      description =
          "The form of a logger's names, if it is not recognised, like {channel}_%%d%%m%%y-%%H%%M.")
  private @Nullable NamePattern namePattern;

  @Option(
      names = "--program",
      paramLabel = "N|all",
      description =
          "The programme of a transport stream, or each as a channel of its own. Default: the first.")
  private Values.@Nullable Program program;

  @Option(
      names = "--language",
      paramLabel = "CODE",
      description = "The audio track's language, like deu.")
  private @Nullable String language;

  @Option(
      names = "--track",
      paramLabel = "N",
      description = "The audio track, counting from 1. Default: the main sound.")
  private @Nullable Integer track;

  @Option(
      names = "--split-channels",
      description = "Each channel of a file is a station of its own, named like radio-1, radio-2.")
  private boolean splitChannels;

  @Option(
      names = "--raw",
      paramLabel = "RATE[xCHANNELS]",
      description =
          "The recordings are signed 16-bit little-endian samples with no header, like 48000x2.")
  private @Nullable PcmFormat raw;

  /** Whether any recording is named, or any option that says how to read one. */
  public boolean isGiven() {
    return !paths.isEmpty()
        || logger
        || splitChannels
        || Stream.of(start, channel, namePattern, program, language, track, raw)
            .anyMatch(Objects::nonNull);
  }

  public Recordings recordings() {
    return new Recordings(
        paths,
        start,
        channel,
        logger,
        namePattern,
        new TrackChoice(program == null ? null : program.number(), language, track),
        splitChannels,
        raw);
  }
}
