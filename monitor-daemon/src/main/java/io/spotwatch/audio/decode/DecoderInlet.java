package io.spotwatch.audio.decode;

import io.spotwatch.audio.ffmpeg.SocketFiles;
import io.spotwatch.concurrent.Threads;
import java.io.IOException;
import java.io.InputStream;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.ByteBuffer;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Gives a decoder bytes from this process, through a socket, afresh each time that it connects. */
final class DecoderInlet implements AutoCloseable {
  /** Opens the bytes at their start. */
  @FunctionalInterface
  interface Opener {
    InputStream open() throws IOException;
  }

  private final Path socket = SocketFiles.create();
  private final ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX);
  private final Opener opener;
  private volatile @Nullable IOException failure;

  DecoderInlet(Opener opener) throws IOException {
    this.opener = opener;
    server.bind(UnixDomainSocketAddress.of(socket));
    Threads.daemon("decoder-inlet", this::serveAll).start();
  }

  String url() {
    return "unix:" + socket;
  }

  /** To the decoder, a failure to read looks like the end. */
  void requireNoFailure() throws IOException {
    if (failure != null) {
      throw failure;
    }
  }

  @Override
  public void close() {
    SourceBytes.closeQuietly(server);
    SocketFiles.delete(socket);
  }

  private void serveAll() {
    while (server.isOpen()) {
      try (SocketChannel decoder = server.accept()) {
        copyTo(decoder);
      } catch (IOException closed) {
        // The decoder has hung up, and may connect again.
      }
    }
  }

  private void copyTo(SocketChannel decoder) throws IOException {
    byte[] buffer = new byte[16 * 1024];
    boolean isWriting = false;
    try (InputStream in = opener.open()) {
      for (int count; (count = in.readNBytes(buffer, 0, buffer.length)) > 0; isWriting = false) {
        isWriting = true;
        for (ByteBuffer bytes = ByteBuffer.wrap(buffer, 0, count); bytes.hasRemaining(); ) {
          decoder.write(bytes);
        }
      }
    } catch (IOException | RuntimeException trouble) {
      if (!isWriting) {
        failure = trouble instanceof IOException unreadable ? unreadable : new IOException(trouble);
      }
    }
  }
}
