package io.spotwatch.audio.ffmpeg;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.concurrent.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A running ffmpeg whose log is drained, so that it never blocks on a full pipe. */
public final class FfmpegProcess implements AutoCloseable {
  /** Like "[mp3 @ 0x55d0] [error] Header missing", with any number of sources before the level. */
  private static final Pattern LINE =
      Pattern.compile("(?:\\[([^\\]@]*?) ?@ (?:0x)?[0-9a-f]+\\] )*(?:\\[([a-z]+)\\] )?(.*)");

  /**
   * A line of the log.
   *
   * @param source the part of ffmpeg that wrote it; empty for the program itself
   * @param level like "info", "warning" or "error"; empty for the rest of a line
   */
  public record LogLine(String source, String level, String text) {
    boolean isError() {
      return level.equals("error") || level.equals("fatal") || level.equals("panic");
    }
  }

  /** Takes the log, on a thread of the process's own. Null marks its end. */
  @FunctionalInterface
  interface LogReader {
    void accept(@Nullable LogLine line) throws InterruptedException;
  }

  private final Process process;
  private final Thread drain;
  private volatile String firstComplaint = "";

  FfmpegProcess(List<String> command, LogReader reader) throws IOException {
    process = builder(command).start();
    drain = Threads.daemon("ffmpeg-stderr", () -> drain(reader));
    drain.start();
  }

  static ProcessBuilder builder(List<String> command) {
    ProcessBuilder builder = new ProcessBuilder(command);
    builder.environment().put("AV_LOG_FORCE_NOCOLOR", "1");
    return builder;
  }

  public InputStream output() {
    return process.getInputStream();
  }

  public OutputStream input() {
    return process.getOutputStream();
  }

  /** Waits for the end and tells whether it was a success. Kills it after {@code limit}. */
  public boolean succeeded(Duration limit) throws InterruptedIOException {
    try {
      if (!process.waitFor(limit.toMillis(), TimeUnit.MILLISECONDS)) {
        close();
        return false;
      }
      drain.join(1000);
      return process.exitValue() == 0;
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException("interrupted while waiting for ffmpeg");
    }
  }

  /** What went wrong first, which is usually the cause; empty if nothing did. */
  public String firstComplaint() {
    return firstComplaint;
  }

  /** Kills the process; a stalled ffmpeg ignores anything gentler. Any thread may call this. */
  @Override
  public void close() {
    process.destroyForcibly();
    drain.interrupt();
  }

  private void drain(LogReader reader) {
    try {
      try (BufferedReader lines = process.errorReader(UTF_8)) {
        for (String text = lines.readLine(); text != null; text = lines.readLine()) {
          LogLine line = parse(text);
          if (line.isError() && firstComplaint.isEmpty()) {
            firstComplaint = line.text.strip();
          }
          reader.accept(line);
        }
      } catch (IOException killed) {
        // Killing the process closes the pipe under the reader.
      }
      reader.accept(null);
    } catch (InterruptedException closed) {
      // Nobody is reading any more.
    }
  }

  private static LogLine parse(String text) {
    java.util.regex.Matcher parts = LINE.matcher(text);
    return parts.matches()
        ? new LogLine(
            Objects.requireNonNullElse(parts.group(1), ""),
            Objects.requireNonNullElse(parts.group(2), ""),
            parts.group(3))
        : new LogLine("", "", text);
  }
}
