package io.spotwatch.audio.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.io.Secrets;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A decoding job in an ffmpeg program. The samples come on its output, and the timestamp and length
 * of each frame come in its log, among its complaints.
 *
 * <p>The program must be told its track before it has looked. It is told the first, in stereo, and
 * started again only if that was wrong, so that most sources are opened once.
 */
final class ProgramDecoder implements Decoder {
  private static final Pattern FRAME = Pattern.compile("n:\\d+ pts:(\\S+) .*nb_samples:(\\d+)");
  private static final FfmpegProcess.LogLine END = new FfmpegProcess.LogLine("", "end", "");
  private static final int MAX_STARTS = 3;

  /** What the program is told. */
  private record Plan(int audioIndex, int channels, boolean isTransportStream) {
    static Plan of(Opened opened) {
      return new Plan(
          opened.contents().tracks().indexOf(opened.track()),
          opened.channels(),
          opened.contents().container().equals("mpegts"));
    }
  }

  private record Run(FfmpegProcess process, BlockingQueue<FfmpegProcess.LogLine> log) {}

  private final FfmpegProgram program;
  private final DecodeRequest request;
  private final @Nullable ByteSupply supply;
  private final @Nullable InputPump pump;
  private volatile @Nullable Run run;
  private volatile boolean closed;
  private byte[] pcm = new byte[0];
  private int frameBytes;
  private long nextMicros;
  private String lastError = "";
  private @Nullable Opened opened;
  private volatile @Nullable FullBandTap tap;

  ProgramDecoder(FfmpegProgram program, DecodeRequest request) throws IOException {
    this.program = program;
    this.request = request;
    supply =
        request.input() instanceof DecodeRequest.Bytes bytes
            ? new ByteSupply(bytes, request.isLive())
            : null;
    pump = supply == null ? null : new InputPump(supply);
  }

  @Override
  public Opened open() throws IOException {
    return open(new Plan(0, 2, false));
  }

  /** The sound needs a second output, so the program is started again. */
  @Override
  public void keepIn(PacketSink sink) throws IOException {
    Opened found = Objects.requireNonNull(opened);
    if (found.contents().hasPictures() && sink.wantsPictures()) {
      sink.picturesFound(Ffmpeg.NO_PICTURES);
    }
    if (sink.wantsSound(false)) {
      FullBandTap second = new FullBandTap(found.track());
      tap = second;
      Opened unused = open(Plan.of(found));
      second.drainInto(sink);
    }
  }

  private Opened open(Plan first) throws IOException {
    Plan plan = first;
    for (int starts = 0; starts < MAX_STARTS; starts++) {
      Run started = start(plan);
      InputListing listing = new InputListing();
      for (var line = take(started); !line.equals(END) && listing.add(line); ) {
        line = take(started);
      }
      if (!listing.hasBegun()) {
        throw failure(started.process.firstComplaint());
      }
      opened = request.chooseIn(listing.contents());
      if (Plan.of(opened).equals(plan)) {
        frameBytes = 2 * plan.channels;

        return opened;
      }
      plan = Plan.of(opened);
    }
    throw new IOException("its tracks keep changing");
  }

  @Override
  public @Nullable Output read() throws IOException {
    Run current = Objects.requireNonNull(run);
    if (pump != null) {
      pump.forgetBeginning();
    }
    for (var line = take(current); !line.equals(END); line = take(current)) {
      java.util.regex.Matcher frame = FRAME.matcher(line.text());
      if (line.source().contains("ashowinfo") && frame.lookingAt()) {
        return block(current, frame.group(1), Integer.parseInt(frame.group(2)));
      }
      boolean isOfOutput = line.source().equals("s16le") || line.source().equals("f32le");
      if (!isOfOutput && (line.isError() || line.level().equals("warning"))) {
        lastError = line.isError() ? line.text() : lastError;
        return new Complaint(line.text().strip(), line.isError());
      }
    }
    if (!current.process.succeeded(Duration.ofSeconds(30))) {
      throw failure(lastError);
    }
    requireSupplied();
    FullBandTap second = tap;
    if (second != null) {
      second.awaitEnd();
    }
    return null;
  }

  @Override
  public void close() {
    closed = true;
    Run current = run;
    if (current != null) {
      current.process.close();
      current.log.clear();
      boolean unused = current.log.offer(END);
    }
    Optional.ofNullable(supply).ifPresent(ByteSupply::close);
    Optional.ofNullable(tap).ifPresent(FullBandTap::close);
  }

  private Block block(Run from, String timestamp, int frames) throws IOException {
    int length = frames * frameBytes;
    if (pcm.length < length) {
      pcm = new byte[2 * length];
    }
    if (from.process.output().readNBytes(pcm, 0, length) < length) {
      throw failure(lastError);
    }
    long micros =
        timestamp.equals("NOPTS") ? nextMicros : Samples.toMicros(Long.parseLong(timestamp));
    nextMicros = micros + Samples.toMicros(frames);
    return new Block(micros, pcm, length);
  }

  private Run start(Plan plan) throws IOException {
    Run earlier = run;
    if (earlier != null) {
      earlier.process.close();
    }
    Map<String, String> options = new TreeMap<>(request.options());
    if (plan.isTransportStream) {
      options.putAll(DecodeRequest.TRANSPORT_STREAM_OPTIONS);
    }
    String url =
        request.input() instanceof DecodeRequest.Address address ? address.url() : "pipe:0";
    // Every user of the host can read a command line. A script cannot choose a programme, though.
    String script =
        Secrets.redact(url).equals(url) || request.choice().program() != null
            ? null
            : script(url, options);
    if (script != null) {
      url = "pipe:0";
      options.putAll(Map.of("f", "concat", "safe", "0"));
      options.computeIfPresent("protocol_whitelist", (name, protocols) -> protocols + ",pipe");
    }
    List<String> arguments = new ArrayList<>();
    options.forEach((name, value) -> arguments.addAll(List.of("-" + name, value)));
    arguments.addAll(List.of("-copyts", "-i", url, "-map", "0:a:" + plan.audioIndex));
    // The output needs no timestamps, and is given some that draw few complaints.
    arguments.addAll(List.of("-af", "aresample=" + Samples.RATE + ",ashowinfo,asetpts=N"));
    arguments.addAll(List.of("-ac", "" + plan.channels, "-ar", "" + Samples.RATE));
    // By default ffmpeg fails if two thirds of the frames were damaged.
    arguments.addAll(List.of("-max_error_rate", "1", "-flush_packets", "1"));
    arguments.addAll(List.of("-f", "s16le", "pipe:1"));
    Optional.ofNullable(tap).ifPresent(second -> arguments.addAll(second.output(plan.audioIndex)));
    // It is far larger than the frames that fit in the output's pipe, so neither waits on the
    // other.
    BlockingQueue<FfmpegProcess.LogLine> log = new LinkedBlockingQueue<>(100_000);
    Run started =
        new Run(
            program.start(arguments, line -> log.put(Objects.requireNonNullElse(line, END))), log);
    run = started;
    if (pump != null) {
      pump.start(started.process.input());
    } else if (script != null) {
      try (OutputStream input = started.process.input()) {
        input.write(script.getBytes(UTF_8));
      }
    }
    if (closed) {
      close();
    }
    return started;
  }

  /** A script for ffmpeg's concat demuxer that opens one address. It takes the options over. */
  private static String script(String url, Map<String, String> options) {
    StringBuilder script = new StringBuilder("ffconcat version 1.0\nfile " + quoted(url) + "\n");
    options.putAll(DecodeRequest.TRANSPORT_STREAM_OPTIONS);
    options.forEach((name, value) -> script.append("option " + name + " " + quoted(value) + "\n"));
    options.keySet().retainAll(Set.of("protocol_whitelist", "analyzeduration"));
    return script.toString();
  }

  private static String quoted(String text) {
    return "'" + text.replace("'", "'\\''").replaceAll("\\R", "") + "'";
  }

  private void requireSupplied() throws IOException {
    if (supply != null) {
      supply.requireNoFailure();
    }
  }

  private IOException failure(String complaint) throws IOException {
    requireSupplied();
    return complaint.isEmpty() ? new IOException("the decoder crashed") : new Failure(complaint);
  }

  private FfmpegProcess.LogLine take(Run from) throws IOException {
    try {
      FfmpegProcess.LogLine line = from.log.take();
      if (closed) {
        throw new IOException("the decoder was stopped");
      }
      if (line.equals(END)) {
        from.log.add(END);
      }
      return line;
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for ffmpeg");
    }
  }
}
