package io.spotwatch.audio.ffmpeg;

import io.spotwatch.audio.Samples;
import java.io.IOException;
import java.io.InterruptedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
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
 * started again only if that was wrong, so that most streams are connected to once.
 */
final class ProgramDecoder implements Decoder {
  private static final Pattern FRAME = Pattern.compile("n:\\d+ pts:(\\S+) .*nb_samples:(\\d+)");
  private static final FfmpegProcess.LogLine END = new FfmpegProcess.LogLine("", "end", "");
  private static final int MAX_STARTS = 3;

  /** What the program is told. */
  private record Plan(int audioIndex, int channels, Map<String, String> options) {}

  private record Run(FfmpegProcess process, BlockingQueue<FfmpegProcess.LogLine> log) {}

  private final FfmpegProgram program;
  private final DecodeRequest request;
  private volatile @Nullable Run run;
  private volatile boolean closed;
  private byte[] pcm = new byte[0];
  private int frameBytes;
  private long nextMicros;
  private String lastError = "";

  ProgramDecoder(FfmpegProgram program, DecodeRequest request) {
    this.program = program;
    this.request = request;
  }

  @Override
  public Opened open() throws IOException {
    Plan plan = new Plan(0, 2, Map.of());
    for (int starts = 0; starts < MAX_STARTS; starts++) {
      Run started = start(plan);
      InputListing listing = new InputListing();
      boolean isPlaylist = false;
      for (var line = take(started); !line.equals(END) && listing.add(line); line = take(started)) {
        isPlaylist |= line.source().equals("hls");
      }
      if (!listing.hasBegun()) {
        // Without its options, a playlist's segments may have been refused for their names.
        if (!isPlaylist || starts > 0) {
          throw failure(started.process.firstComplaint());
        }
        plan = new Plan(0, 2, optionsFor("hls"));
        continue;
      }
      Contents contents = listing.contents();
      AudioTrack track = request.choice().among(contents.tracks());
      Plan needed =
          new Plan(
              contents.tracks().indexOf(track),
              track.decodedChannels(),
              optionsFor(contents.container()));
      if (needed.equals(plan)) {
        frameBytes = 2 * plan.channels;
        return new Opened(contents, track);
      }
      plan = needed;
    }
    throw new IOException("its tracks keep changing");
  }

  @Override
  public @Nullable Output read() throws IOException {
    Run current = Objects.requireNonNull(run);
    for (var line = take(current); !line.equals(END); line = take(current)) {
      java.util.regex.Matcher frame = FRAME.matcher(line.text());
      if (line.source().contains("ashowinfo") && frame.lookingAt()) {
        return block(current, frame.group(1), Integer.parseInt(frame.group(2)));
      }
      boolean isOfOutput = line.source().equals("s16le");
      if (!isOfOutput && (line.isError() || line.level().equals("warning"))) {
        lastError = line.isError() ? line.text() : lastError;
        return new Complaint(line.text().strip(), line.isError());
      }
    }
    if (!current.process.succeeded(Duration.ofSeconds(30))) {
      throw failure(lastError);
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
    options.putAll(plan.options);
    // Before version 5, an RTSP timeout had another name, and this one meant "wait for a caller".
    if (request.url().startsWith("rtsp:") && program.knows("rtsp", "stimeout")) {
      options.put("stimeout", options.remove("timeout"));
    }
    List<String> arguments = new ArrayList<>();
    options.forEach((name, value) -> arguments.addAll(List.of("-" + name, value)));
    arguments.addAll(List.of("-copyts", "-i", request.url(), "-map", "0:a:" + plan.audioIndex));
    // The output needs no timestamps, and is given some that draw few complaints.
    arguments.addAll(List.of("-af", "aresample=" + Samples.RATE + ",ashowinfo,asetpts=N"));
    arguments.addAll(List.of("-ac", "" + plan.channels, "-ar", "" + Samples.RATE));
    // By default ffmpeg fails if two thirds of the frames were damaged.
    arguments.addAll(List.of("-max_error_rate", "1", "-flush_packets", "1"));
    arguments.addAll(List.of("-f", "s16le", "pipe:1"));
    // It is far larger than the frames that fit in the output's pipe, so neither waits on the
    // other.
    BlockingQueue<FfmpegProcess.LogLine> log = new LinkedBlockingQueue<>(100_000);
    Run started =
        new Run(
            program.start(arguments, line -> log.put(Objects.requireNonNullElse(line, END))), log);
    run = started;
    if (closed) {
      close();
    }
    return started;
  }

  private Map<String, String> optionsFor(String container) throws IOException {
    Map<String, String> known = new HashMap<>();
    for (Map.Entry<String, String> option :
        DecodeRequest.CONTAINER_OPTIONS.getOrDefault(container, Map.of()).entrySet()) {
      if (program.knows(container, option.getKey())) {
        known.put(option.getKey(), option.getValue());
      }
    }
    return known;
  }

  private static IOException failure(String complaint) {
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
