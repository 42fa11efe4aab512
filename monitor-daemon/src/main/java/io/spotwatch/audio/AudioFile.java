package io.spotwatch.audio;

import io.spotwatch.io.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An audio or video file opened as PCM. PCM WAV is read directly and the rest through ffmpeg. */
public final class AudioFile implements AutoCloseable {
  private static final int READ_BYTES = 64 * 1024;

  private final Path path;
  private final PcmFormat format;
  private final InputStream pcm;
  private final @Nullable FfmpegProcess decoder;
  private final Wav.@Nullable Layout layout;
  private long bytesRead;

  private AudioFile(
      Path path,
      PcmFormat format,
      InputStream pcm,
      @Nullable FfmpegProcess decoder,
      Wav.@Nullable Layout layout) {
    this.path = path;
    this.format = format;
    this.pcm = pcm;
    this.decoder = decoder;
    this.layout = layout;
  }

  /** Opens a file by its content, whatever its extension says. */
  public static AudioFile open(Path path, Ffmpeg ffmpeg) {
    try {
      BasicFileAttributes attributes = Files.readAttributes(path, BasicFileAttributes.class);
      if (!attributes.isRegularFile()) {
        throw new IOException("this is not a file; name an audio or video file");
      }
      if (attributes.size() == 0) {
        throw new IOException("the file is empty; copy or export it again");
      }
      Wav.Layout layout;
      try (FileChannel file = FileChannel.open(path)) {
        layout = Wav.parse(file);
      }
      if (layout != null && layout.format() != null) {
        InputStream pcm =
            Channels.newInputStream(FileChannel.open(path).position(layout.dataOffset()));
        return new AudioFile(path, layout.format(), pcm, null, layout);
      }
      List<String> arguments = new ArrayList<>(input(path));
      arguments.addAll(Ffmpeg.decodeTo("0:a:0"));
      FfmpegProcess decoder = ffmpeg.start(arguments);
      return new AudioFile(path, Ffmpeg.DECODED, decoder.output(), decoder, layout);
    } catch (IOException failure) {
      throw InputException.unreadable(path, failure);
    }
  }

  /**
   * Reads a whole file into the internal format, refusing one over {@code limit} plus {@code
   * grace}.
   */
  public static short[] readAll(Path path, Ffmpeg ffmpeg, Duration limit, Duration grace) {
    long maxSeconds = limit.plus(grace).toSeconds();
    try (AudioFile file = open(path, ffmpeg)) {
      if (file.layout != null && file.layout.truncated()) {
        throw new InputException(
            path
                + ": the file is shorter than its header says; wait for the copy to finish, or copy it again");
      }
      if (file.seconds().orElse(0) > maxSeconds) {
        throw tooLong(path, limit);
      }
      ByteArrayOutputStream collected = new ByteArrayOutputStream();
      file.convert(
          (samples, count) -> {
            collected.writeBytes(Samples.toBytes(samples, 0, count));
            if (Samples.FORMAT.seconds(collected.size()) > maxSeconds) {
              throw tooLong(path, limit);
            }
          });
      short[] samples = new short[collected.size() / 2];
      ByteBuffer.wrap(collected.toByteArray())
          .order(ByteOrder.LITTLE_ENDIAN)
          .asShortBuffer()
          .get(samples);
      return samples;
    }
  }

  /** A file's length as its header gives it, for showing progress; 0 if it does not say. */
  public static double estimateSeconds(Path path, Ffmpeg ffmpeg) {
    try (AudioFile file = open(path, ffmpeg)) {
      if (file.seconds().isPresent()) {
        return file.seconds().getAsDouble();
      }
      try (FfmpegProcess probe =
          ffmpeg.start(Stream.concat(Stream.of("-v", "info"), input(path).stream()).toList())) {
        boolean unused = probe.succeeded(Duration.ofSeconds(10));
        return probe.announcedSeconds();
      }
    } catch (IOException | InputException reportedWhenRead) {
      return 0;
    }
  }

  private static List<String> input(Path path) {
    return List.of(
        "-protocol_whitelist",
        "file",
        "-format_whitelist",
        Ffmpeg.MEDIA_FORMATS,
        "-i",
        "file:" + path.toAbsolutePath());
  }

  public static InputException tooLong(Path path, Duration limit) {
    return new InputException(
        path
            + ": the audio is longer than the limit of "
            + limit.toMinutes()
            + " minutes; cut it down");
  }

  public PcmFormat format() {
    return format;
  }

  /** The length, where the header gives it. */
  public OptionalDouble seconds() {
    return layout != null && decoder == null
        ? OptionalDouble.of(format.seconds(layout.dataBytes()))
        : OptionalDouble.empty();
  }

  /** Passes the rest of the file to {@code sink} in the internal format. */
  public void convert(SampleSink sink) {
    PcmConverter converter = new PcmConverter(format, InputSelector.MIX, sink);
    byte[] buffer = new byte[READ_BYTES];
    for (int count = read(buffer); count > 0; count = read(buffer)) {
      converter.write(buffer, 0, count);
    }
    converter.finish();
  }

  /** Fills the buffer as far as the file allows; returns 0 at the end. */
  public int read(byte[] buffer) {
    try {
      long left =
          layout != null && decoder == null ? layout.dataBytes() - bytesRead : Long.MAX_VALUE;
      int count = pcm.readNBytes(buffer, 0, (int) Math.min(buffer.length, left));
      bytesRead += count;
      if (count == 0 && decoder != null && !decoder.succeeded(Duration.ofSeconds(30))) {
        throw new IOException(explain(decoder.firstComplaint()));
      }
      if (bytesRead < format.frameBytes()) {
        throw new IOException("the file holds no audio, only a header; export it again");
      }
      return count;
    } catch (IOException failure) {
      throw InputException.unreadable(path, failure);
    }
  }

  @Override
  public void close() {
    if (decoder != null) {
      decoder.close();
    }
    try {
      pcm.close();
    } catch (IOException ignored) {
      // Nothing was written, so nothing can be lost.
    }
  }

  private String explain(String complaint) {
    if (complaint.contains("matches no streams")) {
      return "the file has no sound track; export it with audio";
    }
    if (complaint.contains("not on whitelist")) {
      return "this is a playlist or an unsupported container, not audio; export it as WAV, MP3 or MP4";
    }
    return "the file is damaged or is not audio (ffmpeg: "
        + complaint.replace("file:" + path.toAbsolutePath() + ": ", "")
        + "); export it again";
  }
}
