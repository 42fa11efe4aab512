package io.spotwatch.audio;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.concurrent.Threads;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.regex.Pattern;

/** A running ffmpeg whose standard error is drained, so that it never blocks on a full pipe. */
public final class FfmpegProcess implements AutoCloseable {
  private static final Pattern ADDRESS = Pattern.compile("^\\[([^\\]@]*?) ?@ 0x[0-9a-f]+\\] ");

  private static final Pattern DURATION =
      Pattern.compile("  Duration: (\\d{1,6}):(\\d\\d):(\\d\\d\\.\\d+)");

  private final Process process;
  private final Thread drain;
  private volatile double announcedSeconds;
  private volatile String firstComplaint = "";
  private volatile String lastComplaint = "";

  FfmpegProcess(Process process) {
    this.process = process;
    drain = Threads.daemon("ffmpeg-stderr", this::drainComplaints);
    drain.start();
  }

  public InputStream output() {
    return process.getInputStream();
  }

  public boolean isAlive() {
    return process.isAlive();
  }

  public OutputStream input() {
    return process.getOutputStream();
  }

  /** Kills the process if it is still running after {@code limit}, which frees a blocked pipe. */
  public void killAfter(Duration limit) {
    Future<?> unused =
        process
            .onExit()
            .orTimeout(limit.toMillis(), TimeUnit.MILLISECONDS)
            .whenComplete(
                (ended, late) -> {
                  if (late != null) {
                    close();
                  }
                });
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

  /** The input's length, if ffmpeg was asked to describe it; else 0. */
  double announcedSeconds() {
    return announcedSeconds;
  }

  /** What went wrong first, which is usually the cause; empty if nothing did. */
  public String firstComplaint() {
    return firstComplaint;
  }

  public String lastComplaint() {
    return lastComplaint;
  }

  /** Kills the process; a stalled ffmpeg ignores anything gentler. Any thread may call this. */
  @Override
  public void close() {
    process.destroyForcibly();
  }

  private void drainComplaints() {
    try (BufferedReader lines = process.errorReader(UTF_8)) {
      for (String line = lines.readLine(); line != null; line = lines.readLine()) {
        java.util.regex.Matcher duration = DURATION.matcher(line);
        if (duration.lookingAt()) {
          announcedSeconds =
              Integer.parseInt(duration.group(1)) * 3600.0
                  + Integer.parseInt(duration.group(2)) * 60
                  + Double.parseDouble(duration.group(3));
        }
        if (!line.isBlank() && !line.contains("Last message repeated")) {
          lastComplaint = ADDRESS.matcher(line.strip()).replaceFirst("");
          if (firstComplaint.isEmpty()) {
            firstComplaint = lastComplaint;
          }
        }
      }
    } catch (IOException killed) {
      // Killing the process closes the pipe under the reader.
    }
  }
}
