package io.spotwatch.audio.ffmpeg;

import io.spotwatch.base.concurrent.Threads;
import java.io.IOException;
import java.io.OutputStream;
import java.util.Arrays;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * Writes a supply of bytes to an ffmpeg program. The program may have to be started again once it
 * has shown the tracks, so until then each start gets the bytes from their beginning.
 */
final class InputPump {
  /** A link in the chain of all that was read. Those that no writer will reach are garbage. */
  private static final class Chunk {
    final byte[] bytes;
    volatile @Nullable Chunk next;

    Chunk(byte[] bytes) {
      this.bytes = bytes;
    }
  }

  private final ByteSupply supply;
  private final byte[] buffer = new byte[ByteSupply.CHUNK_BYTES];
  private @Nullable Chunk beginning = new Chunk(new byte[0]);

  InputPump(ByteSupply supply) {
    this.supply = supply;
  }

  /** Writes on a thread of its own, which ends with the bytes or with the program. */
  void start(OutputStream program) {
    Chunk[] written = {Objects.requireNonNull(beginning)};
    Threads.daemon("ffmpeg-stdin", () -> copy(written, program)).start();
  }

  /** Says that there will be no other start. */
  void forgetBeginning() {
    beginning = null;
  }

  /** The place in the chain is in an array, so that the thread does not hold on to its first. */
  private void copy(Chunk[] written, OutputStream program) {
    try (program) {
      do {
        written[0] = after(written[0]);
        program.write(written[0].bytes);
        program.flush();
      } while (written[0].bytes.length > 0);
    } catch (IOException ended) {
      // The program's log says why.
    }
  }

  private Chunk after(Chunk chunk) {
    Chunk next = chunk.next;
    return next == null ? readAfter(chunk) : next;
  }

  private synchronized Chunk readAfter(Chunk chunk) {
    Chunk next = chunk.next;
    if (next == null) {
      next = new Chunk(Arrays.copyOf(buffer, supply.read(buffer, 0, buffer.length)));
      chunk.next = next;
    }
    return next;
  }
}
