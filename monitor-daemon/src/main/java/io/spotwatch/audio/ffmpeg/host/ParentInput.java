package io.spotwatch.audio.ffmpeg.host;

import io.spotwatch.audio.ffmpeg.HostProtocol;
import java.io.EOFException;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.SocketChannel;
import java.util.Objects;
import java.util.function.Supplier;
import org.bytedeco.ffmpeg.avformat.AVIOContext;
import org.bytedeco.ffmpeg.avformat.Read_packet_Pointer_BytePointer_int;
import org.bytedeco.ffmpeg.global.avformat;
import org.bytedeco.ffmpeg.global.avutil;
import org.bytedeco.javacpp.BytePointer;
import org.bytedeco.javacpp.Pointer;
import org.jspecify.annotations.Nullable;

/** A demuxer's input that asks the parent process for bytes. Used by the thread that made it. */
final class ParentInput implements AutoCloseable {
  private static final ThreadLocal<@Nullable ParentInput> OF_THIS_JOB = new ThreadLocal<>();

  /** JavaCPP has only a few slots for callbacks of one type, so all jobs share this one. */
  private static final Read_packet_Pointer_BytePointer_int READ =
      new Read_packet_Pointer_BytePointer_int() {
        @Override
        public int call(Pointer unused, BytePointer into, int room) {
          try {
            return Objects.requireNonNull(OF_THIS_JOB.get()).read(into, room);
          } catch (IOException cancelled) {
            return avutil.AVERROR_EXIT;
          }
        }
      };

  private final SocketChannel parent;
  private final AVIOContext context;
  private final ByteBuffer header = ByteBuffer.allocateDirect(1 + Integer.BYTES);
  private Supplier<ByteBuffer> decoded = () -> ByteBuffer.allocate(0);

  ParentInput(SocketChannel parent, int bufferBytes) {
    this.parent = parent;
    BytePointer buffer = new BytePointer(avutil.av_malloc(bufferBytes));
    context = avformat.avio_alloc_context(buffer, bufferBytes, 0, null, READ, null, null);
    OF_THIS_JOB.set(this);
  }

  AVIOContext context() {
    return context;
  }

  /** Sends the audio so far with each request for bytes, so that the parent wakes once for both. */
  void beforeWaiting(Supplier<ByteBuffer> block) {
    decoded = block;
  }

  @Override
  public void close() {
    OF_THIS_JOB.remove();
    // The demuxer may have replaced the buffer with one of its own.
    avutil.av_free(context.buffer());
    avformat.avio_context_free(context);
  }

  private int read(BytePointer into, int room) throws IOException {
    ByteBuffer[] request = {
      decoded.get(), header.clear().put((byte) HostProtocol.WANT).putInt(room).flip()
    };
    while (header.hasRemaining()) {
      parent.write(request);
    }
    ByteBuffer bytes = into.capacity(room).asByteBuffer();
    ByteBuffer[] answer = {header.clear().limit(Integer.BYTES), bytes};
    while (header.hasRemaining() || bytes.position() < header.getInt(0)) {
      if (parent.read(answer) < 0) {
        throw new EOFException();
      }
    }
    return bytes.position() == 0 ? avutil.AVERROR_EOF : bytes.position();
  }
}
