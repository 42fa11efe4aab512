package io.spotwatch.audio.relay;

import io.spotwatch.concurrent.Threads;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.channels.SelectionKey;
import java.nio.channels.Selector;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A port on loopback. One thread waits on all of them, since an idle thread takes 100 kB. */
final class Acceptor {
  private static @Nullable Selector shared;

  private final ServerSocketChannel listener;
  private final Selector selector;
  private final Consumer<Socket> server;

  /** {@code server} is given each connection, on a thread of its own. */
  Acceptor(Consumer<Socket> server) throws IOException {
    this.server = server;
    selector = sharedSelector();
    listener = ServerSocketChannel.open();
    try {
      listener.bind(
          new InetSocketAddress(InetAddress.getByAddress(new byte[] {127, 0, 0, 1}), 0), 16);
      listener.configureBlocking(false).register(selector, SelectionKey.OP_ACCEPT, this);
    } catch (IOException failure) {
      close();
      throw failure;
    }
    selector.wakeup();
  }

  int port() {
    return listener.socket().getLocalPort();
  }

  boolean isClosed() {
    return !listener.isOpen();
  }

  void close() {
    try {
      listener.close();
    } catch (IOException ignored) {
      // It had nothing to send.
    }
    // The port is released only when the selector next looks.
    selector.wakeup();
  }

  private static synchronized Selector sharedSelector() throws IOException {
    if (shared == null || !shared.isOpen()) {
      Selector selector = Selector.open();
      Threads.daemon("relay", () -> acceptAll(selector)).start();
      shared = selector;
    }
    return shared;
  }

  private static void acceptAll(Selector selector) {
    try (selector) {
      while (true) {
        selector.select(key -> ((Acceptor) key.attachment()).accept());
      }
    } catch (IOException failure) {
      // Its streams stall and connect again, which opens another.
    }
  }

  private void accept() {
    try {
      SocketChannel connection = listener.accept();
      if (connection != null) {
        Threads.daemon("relay", () -> server.accept(connection.socket())).start();
      }
    } catch (IOException failure) {
      // The decoder is refused, and its stream connects again.
      close();
    }
  }
}
