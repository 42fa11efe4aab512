package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.Samples;
import java.io.File;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.regex.Pattern;

/** An installed ffmpeg, started once for each job. */
public final class FfmpegProgram implements Ffmpeg.Backend {
  private final Path executable;

  private FfmpegProgram(Path executable) {
    this.executable = executable;
  }

  /** A bare name is looked for on the PATH. */
  static FfmpegProgram at(Path named) throws IOException {
    Optional<FfmpegProgram> found =
        named.getParent() == null
            ? onPath(named.toString())
            : Optional.of(named).filter(Files::isExecutable).map(FfmpegProgram::new);
    return found.orElseThrow(
        () ->
            new IOException(
                "ffmpeg is not at " + named + "; correct or remove the ffmpeg setting"));
  }

  public static Optional<FfmpegProgram> onPath(String name) {
    return Pattern.compile(File.pathSeparator)
        .splitAsStream(Objects.requireNonNullElse(System.getenv("PATH"), ""))
        .map(folder -> Path.of(folder, name))
        .filter(file -> file.isAbsolute() && Files.isRegularFile(file) && Files.isExecutable(file))
        .findFirst()
        .map(FfmpegProgram::new);
  }

  @Override
  public Decoder decode(DecodeRequest request) throws IOException {
    return new ProgramDecoder(this, request);
  }

  @Override
  public Encoder encode(Encoder.Codec codec, Path file) throws IOException {
    List<String> arguments =
        new ArrayList<>(List.of("-f", "s16le", "-ar", "" + Samples.RATE, "-ac", "1"));
    arguments.addAll(List.of("-i", "pipe:0", "-c:a", codec.encoder));
    codec.options.forEach((name, value) -> arguments.addAll(List.of("-" + name + ":a", value)));
    arguments.addAll(List.of("-f", codec.container, "-fflags", "+bitexact", "-y", "file:" + file));
    FfmpegProcess process = start(arguments);
    return new Encoder() {
      @Override
      public OutputStream input() {
        return process.input();
      }

      @Override
      public void finish() throws IOException {
        process.input().close();
        if (!process.succeeded(Duration.ofDays(1))) {
          throw new IOException(process.firstComplaint());
        }
      }

      @Override
      public void close() {
        process.close();
      }
    };
  }

  public FfmpegProcess start(List<String> arguments) throws IOException {
    return start(arguments, line -> {});
  }

  FfmpegProcess start(List<String> arguments, FfmpegProcess.LogReader log) throws IOException {
    List<String> command = new ArrayList<>(List.of(executable.toString()));
    command.addAll(List.of("-nostdin", "-nostats", "-hide_banner", "-v", "repeat+level+info"));
    command.addAll(arguments);
    return new FfmpegProcess(command, log);
  }
}
