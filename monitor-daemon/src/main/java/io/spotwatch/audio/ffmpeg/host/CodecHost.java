package io.spotwatch.audio.ffmpeg.host;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Encoder;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import io.spotwatch.audio.ffmpeg.LoudnessMeter;
import io.spotwatch.audio.ffmpeg.PictureHost;
import io.spotwatch.audio.ffmpeg.SocketFiles;
import io.spotwatch.base.concurrent.Threads;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.BufferedReader;
import java.io.DataInputStream;
import java.io.DataOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.net.StandardProtocolFamily;
import java.net.UnixDomainSocketAddress;
import java.nio.channels.Channels;
import java.nio.channels.ServerSocketChannel;
import java.nio.channels.SocketChannel;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;

/**
 * The codec host's entry point. It takes the folder of the libraries, the socket to serve, and the
 * libraries to load.
 */
public final class CodecHost {
  /** A live stream comes a second at a time, which fits into a block with some to spare. */
  private static final int GATHERED_FRAMES = Samples.RATE * 5 / 4;

  /** Where ffmpeg reads the network itself, nothing tells when it is about to wait. */
  private static final int EAGER_FRAMES = Samples.RATE / 10;

  private static final Map<Long, Thread> JOBS = new ConcurrentHashMap<>();

  private CodecHost() {}

  public static void main(String[] arguments) throws IOException {
    for (String library : List.of(arguments).subList(2, arguments.length)) {
      System.load(Path.of(arguments[0], library).toAbsolutePath().toString());
    }
    Libav.install();
    Path socket = Path.of(arguments[1]);
    Threads.atExit(() -> SocketFiles.delete(socket));
    try (ServerSocketChannel server = ServerSocketChannel.open(StandardProtocolFamily.UNIX)) {
      server.bind(UnixDomainSocketAddress.of(socket), 4096);
      Threads.daemon("cancels", () -> followParent(socket)).start();
      System.out.println(HostProtocol.READY);
      while (true) {
        SocketChannel job = server.accept();
        Threads.daemon("job", () -> serve(job)).start();
      }
    }
  }

  /** Cancels the jobs that the parent names, and ends with the parent. */
  private static void followParent(Path socket) {
    try {
      new BufferedReader(new InputStreamReader(System.in, US_ASCII))
          .lines()
          .map(line -> JOBS.get(Long.parseLong(line)))
          .filter(Objects::nonNull)
          .forEach(Thread::interrupt);
    } finally {
      SocketFiles.delete(socket);
      // An orderly exit would wait for the threads that are in native code.
      Runtime.getRuntime().halt(0);
    }
  }

  private static void serve(SocketChannel channel) {
    try (channel) {
      DataInputStream in =
          new DataInputStream(new BufferedInputStream(Channels.newInputStream(channel), 1024));
      DataOutputStream out =
          new DataOutputStream(new BufferedOutputStream(Channels.newOutputStream(channel), 1024));
      long number = in.readLong();
      JOBS.put(number, Thread.currentThread());
      try {
        run(channel, in, out);
        out.writeByte(HostProtocol.END);
      } catch (Decoder.Failure | RuntimeException failure) {
        out.writeByte(HostProtocol.FAILURE);
        HostProtocol.writeText(
            out, failure instanceof Decoder.Failure ? "" + failure.getMessage() : "" + failure);
      } finally {
        JOBS.remove(number);
      }
      out.flush();
    } catch (IOException cancelled) {
      // The parent has closed the socket, so there is nobody to tell.
    }
  }

  private static void run(SocketChannel channel, DataInputStream in, DataOutputStream out)
      throws IOException {
    int kind = in.readByte();
    switch (kind) {
      case HostProtocol.DECODE -> decode(channel, in, out);
      case HostProtocol.FETCH -> FetchJob.run(in.readUTF(), HostProtocol.readOptions(in), channel);
      case HostProtocol.ENCODE -> {
        try (EncodeJob job = new EncodeJob(Encoder.Codec.valueOf(in.readUTF()))) {
          job.run(in.readUTF(), in);
        }
      }
      default -> work(kind, new Footage(Path.of(in.readUTF()), in.readBoolean()), in, out);
    }
  }

  private static void work(int kind, Footage footage, DataInputStream in, DataOutputStream out)
      throws IOException {
    if (kind == HostProtocol.LOUDNESS) {
      LoudnessMeter.Reading reading =
          LoudnessJob.run(
              footage,
              new LoudnessMeter(new InputSelector(in.readInt(), in.readInt()), in.readLong()));
      out.writeByte(HostProtocol.BLOCK);
      out.writeDouble(reading.integratedLufs());
      out.writeDouble(reading.truePeakDbtp());
    } else if (kind == HostProtocol.VIDEO) {
      try (VideoJob job = new VideoJob(in.readLong(), in.readUTF())) {
        job.run(footage);
      }
    } else {
      PictureHost.Shape shape = PictureHost.Shape.valueOf(in.readUTF());
      long[] micros = new long[in.readInt()];
      for (int i = 0; i < micros.length; i++) {
        micros[i] = in.readLong();
      }
      try (FramesJob job = new FramesJob(micros, shape, out)) {
        job.run(footage);
      }
    }
  }

  private static void decode(SocketChannel channel, DataInputStream in, DataOutputStream out)
      throws IOException {
    String url = in.readUTF();
    Map<String, String> options = HostProtocol.readOptions(in);
    boolean isLive = in.readBoolean();
    try (ParentInput input =
            url.isEmpty() ? new ParentInput(channel, HostProtocol.CHUNK_BYTES) : null;
        Demuxer demuxer = new Demuxer()) {
      demuxer.open(url, input, options);
      out.writeByte(HostProtocol.CONTENTS);
      HostProtocol.write(out, demuxer.contents());
      out.flush();
      int track = in.readInt();
      int blockFrames = !isLive ? Samples.RATE : input == null ? EAGER_FRAMES : GATHERED_FRAMES;
      try (BlockWriter blocks = new BlockWriter(channel, in.readInt(), blockFrames, isLive);
          DecodeJob job = new DecodeJob(demuxer, track, blocks, out)) {
        job.keep(new PacketWriter(channel), in.readInt(), in.readBoolean(), in.readBoolean());
        if (isLive && input != null) {
          input.beforeWaiting(blocks::take);
        }
        job.run();
      }
    }
  }
}
