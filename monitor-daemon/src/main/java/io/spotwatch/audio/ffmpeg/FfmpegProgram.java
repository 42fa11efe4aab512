package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.io.BlockStream;
import java.io.BufferedInputStream;
import java.io.DataInputStream;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;

/** An installed ffmpeg, started once for each job. */
public final class FfmpegProgram implements Ffmpeg.Backend {
  private static final Pattern SUMMARY = Pattern.compile("^\\s*(I|Peak):\\s+(-?inf|-?[\\d.]+) ");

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

  @Override
  public InputStream fetch(String url, Map<String, String> options) throws IOException {
    List<String> arguments = new ArrayList<>();
    options.forEach((name, value) -> arguments.addAll(List.of("-" + name, value)));
    arguments.addAll(
        List.of(
            "-probesize",
            "32",
            "-f",
            "data",
            "-i",
            url,
            "-map",
            "0",
            "-c",
            "copy",
            "-f",
            "data",
            "pipe:1"));
    FfmpegProcess process = start(arguments);
    return new BlockStream() {
      @Override
      public int read(byte[] into, int at, int length) throws IOException {
        int count = process.output().read(into, at, length);
        if (count < 0 && !process.succeeded(Duration.ofSeconds(5))) {
          throw new IOException(process.firstComplaint());
        }
        return count;
      }

      @Override
      public void close() {
        process.close();
      }
    };
  }

  /** Its footage has only samples, which go to the program from the first that is timed at zero. */
  @Override
  public LoudnessMeter.Reading measure(Footage footage, LoudnessMeter meter) throws IOException {
    Map<String, Double> summary = new ConcurrentHashMap<>();
    try (DataInputStream in =
        new DataInputStream(new BufferedInputStream(Files.newInputStream(footage.file())))) {
      int unused = in.readByte();
      TrackFormat format = TrackFormat.read(in);
      List<String> arguments =
          List.of(
              "-f",
              format.codec().substring(TrackFormat.PCM.length()),
              "-ar",
              "" + format.sampleRate(),
              "-ac",
              "" + format.channels(),
              "-i",
              "pipe:0",
              "-af",
              meter.filters(format.channels()).replace("=quiet", "=verbose"),
              "-f",
              "null",
              "-");
      try (FfmpegProcess process =
          start(
              arguments,
              line ->
                  SUMMARY
                      .matcher(line == null ? "" : line.text())
                      .results()
                      .forEach(
                          found ->
                              summary.put(
                                  found.group(1),
                                  Double.parseDouble(
                                      found.group(2).replace("inf", "Infinity")))))) {
        try (OutputStream samples = process.input()) {
          for (int kind = in.read(); kind >= 0; kind = in.read()) {
            if (kind == HostProtocol.FORMAT) {
              requireSameForm(format, TrackFormat.read(in));
              continue;
            }
            PacketHeader header = PacketHeader.read(in);
            long from =
                Math.max(
                    0, -header.micros() * format.sampleRate() / 1_000_000 * format.blockBytes());
            long to =
                Math.min(
                    header.length(),
                    (meter.lengthMicros() - header.micros())
                        * format.sampleRate()
                        / 1_000_000
                        * format.blockBytes());
            byte[] bytes = in.readNBytes(header.length());
            if (from < to) {
              samples.write(bytes, (int) from, (int) (to - from));
            }
          }
        }
        if (!process.succeeded(Duration.ofMinutes(2)) || summary.size() < 2) {
          throw new IOException(process.firstComplaint());
        }
      }
    }
    return new LoudnessMeter.Reading(
        summary.getOrDefault("I", 0.0), summary.getOrDefault("Peak", 0.0));
  }

  /** Each file or connection states its own. */
  private static void requireSameForm(TrackFormat first, TrackFormat next) throws IOException {
    if (!first.codec().equals(next.codec())
        || first.sampleRate() != next.sampleRate()
        || first.channels() != next.channels()) {
      throw new IOException("its sound changes its form, which only the bundled ffmpeg follows");
    }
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
