package io.spotwatch.audio.ffmpeg;

import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.nio.channels.ClosedByInterruptException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import org.apache.commons.io.function.IOConsumer;
import org.jspecify.annotations.Nullable;

/**
 * Works on footage in a host of its own, so that a crash of a video decoder reaches no station's
 * sound. The host runs only while it is in use. Safe for any thread.
 */
public final class PictureHost {
  static final PictureHost OF_THIS_PROCESS = new PictureHost();

  /** A job is given this long, and as long again as its footage lasts. */
  private static final Duration TIME_LIMIT = Duration.ofMinutes(2);

  /** The next ad of a break comes sooner than this. */
  private static final Duration IDLE_AFTER = Duration.ofSeconds(90);

  /** The form in which frames are wanted. */
  public enum Shape {
    /** A JPEG file, 640 pixels wide and in its true proportions. */
    STILL,
    /** A byte of brightness for each pixel, stretched to 640 by 360. */
    MASTER,
    /** The same, at its own size up to 720 by 720, with its fields kept apart. */
    ON_AIR
  }

  /** The frame that shows at the wanted times from one index (inclusive) to another. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Frame(int fromIndex, int toIndex, int width, int height, byte[] bytes) {}

  @FunctionalInterface
  private interface Work<T> {
    T on(HostProcess.Job job) throws IOException;
  }

  private @Nullable HostProcess host;
  private long jobsBegun;

  private PictureHost() {}

  /**
   * Passes on the frames that show at some times, which ascend. A time whose frame is missing or
   * damaged gets none.
   */
  public void frames(Footage footage, List<Long> micros, Shape shape, IOConsumer<Frame> frames)
      throws IOException {
    int[] passedOn = {0};
    int unused =
        run(
            HostProtocol.FRAMES,
            footage,
            micros.get(micros.size() - 1),
            job -> {
              job.out.writeUTF(shape.name());
              job.out.writeInt(micros.size());
              for (long time : micros) {
                job.out.writeLong(time);
              }
              while (answer(job) == HostProtocol.FRAME) {
                byte[] bytes = new byte[job.in.readInt()];
                Frame frame =
                    new Frame(
                        job.in.readInt(),
                        job.in.readInt(),
                        job.in.readInt(),
                        job.in.readInt(),
                        bytes);
                job.in.readFully(bytes);
                if (frame.fromIndex >= passedOn[0]) {
                  passedOn[0] = frame.toIndex;
                  try {
                    frames.accept(frame);
                  } catch (IOException own) {
                    throw new Decoder.Failure(InputException.describe(own));
                  }
                }
              }
              return 0;
            });
  }

  /** Writes the first so much of the footage as H.264 and AAC in an MP4 file. */
  public void writeVideo(Footage footage, long lengthMicros, Path file) throws IOException {
    int unused =
        run(
            HostProtocol.VIDEO,
            footage,
            lengthMicros,
            job -> {
              job.out.writeLong(lengthMicros);
              job.out.writeUTF(file.toAbsolutePath().toString());
              return answer(job);
            });
  }

  LoudnessMeter.Reading measure(Footage footage, LoudnessMeter meter) throws IOException {
    return run(
        HostProtocol.LOUDNESS,
        footage,
        meter.lengthMicros(),
        job -> {
          job.out.writeInt(meter.input().first());
          job.out.writeInt(meter.input().count());
          job.out.writeLong(meter.lengthMicros());
          int unused = answer(job);
          return new LoudnessMeter.Reading(job.in.readDouble(), job.in.readDouble());
        });
  }

  /** A crash may be another job's doing, so each gets a second try. */
  private <T> T run(int kind, Footage footage, long lengthMicros, Work<T> work) throws IOException {
    for (int attempt = 1; ; attempt++) {
      HostProcess used = running();
      CompletableFuture<Void> done = new CompletableFuture<>();
      Future<?> unused =
          done.orTimeout(
                  TIME_LIMIT.toSeconds() + Math.max(0, lengthMicros) / 1_000_000, TimeUnit.SECONDS)
              .exceptionally(
                  late -> {
                    used.kill();
                    return null;
                  });
      try (HostProcess.Job job = used.newJob(kind)) {
        job.out.writeUTF(footage.file().toAbsolutePath().toString());
        job.out.writeBoolean(footage.isMaster());
        return work.on(job);
      } catch (Decoder.Failure | ClosedByInterruptException failure) {
        throw failure;
      } catch (IOException gone) {
        forget(used);
        if (attempt == 2 || done.isDone()) {
          throw new IOException(
              done.isDone() ? "the decoder took too long" : "the decoder crashed", gone);
        }
      } finally {
        done.complete(null);
        endWhenIdle(used);
      }
    }
  }

  private static int answer(HostProcess.Job job) throws IOException {
    job.out.flush();
    int kind = job.in.readByte();
    if (kind == HostProtocol.FAILURE) {
      throw new Decoder.Failure(job.in.readUTF());
    }
    return kind;
  }

  private synchronized HostProcess running() throws IOException {
    jobsBegun++;
    host = host == null ? HostProcess.start(true) : host;
    return host;
  }

  private synchronized void forget(HostProcess used) {
    host = used.equals(host) ? null : host;
    used.retire();
  }

  private synchronized void endWhenIdle(HostProcess used) {
    long begun = jobsBegun;
    Future<?> unused =
        new CompletableFuture<Long>()
            .completeOnTimeout(begun, IDLE_AFTER.toSeconds(), TimeUnit.SECONDS)
            .thenAccept(then -> endIfUnusedSince(then, used));
  }

  private synchronized void endIfUnusedSince(long begun, HostProcess used) {
    if (jobsBegun == begun) {
      forget(used);
    }
  }
}
