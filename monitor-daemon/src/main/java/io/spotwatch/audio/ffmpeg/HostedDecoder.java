package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A decoding job in a codec host. A recording outlives a crash: it is decoded again to there. */
final class HostedDecoder implements Decoder {
  /** Java keeps, for each thread, a native buffer as large as its largest read. */
  private static final int READ_BYTES = 24 * 1024;

  private final CodecHosts hosts;
  private final DecodeRequest request;
  private volatile HostProcess.@Nullable Job job;
  private volatile boolean closed;
  private byte[] pcm = new byte[0];
  private long outputs;
  private int crashes;
  private int crashesAlone;

  HostedDecoder(CodecHosts hosts, DecodeRequest request) {
    this.hosts = hosts;
    this.request = request;
  }

  /** The host went away in the middle of the job. */
  private static final class Crash extends IOException {
    private static final long serialVersionUID = 1L;

    Crash(IOException cause) {
      super("the decoder crashed", cause);
    }
  }

  @FunctionalInterface
  private interface Exchange<T> {
    T on(HostProcess.Job job) throws IOException;
  }

  @Override
  public Opened open() throws IOException {
    while (true) {
      try {
        return begin();
      } catch (Crash crash) {
        survive(crash);
      }
    }
  }

  @Override
  public @Nullable Output read() throws IOException {
    for (long repeats = 0; ; ) {
      try {
        for (; repeats > 0; repeats--) {
          Optional<Output> unused = exchange(this::readOutput);
        }
        Optional<Output> output = exchange(this::readOutput);
        outputs++;
        return output.orElse(null);
      } catch (Crash crash) {
        survive(crash);
        Opened unused = open();
        repeats = outputs;
      }
    }
  }

  @Override
  public void close() {
    closed = true;
    HostProcess.Job current = job;
    if (current != null) {
      current.close();
    }
  }

  private Opened begin() throws IOException {
    job = hosts.newJob(request.name(), HostProtocol.DECODE);
    if (closed) {
      close();
    }
    Map<String, String> options = new HashMap<>(request.options());
    DecodeRequest.CONTAINER_OPTIONS.values().forEach(options::putAll);
    Contents contents =
        exchange(
            started -> {
              started.out.writeUTF(request.url());
              HostProtocol.write(started.out, options);
              started.out.writeBoolean(request.isLive());
              started.out.flush();
              int unused = readKind(started);
              return HostProtocol.readContents(started.in);
            });
    Opened opened = new Opened(contents, request.choice().among(contents.tracks()));
    return exchange(
        started -> {
          started.out.writeInt(opened.track().index());
          started.out.writeInt(opened.track().decodedChannels());
          started.out.flush();
          return opened;
        });
  }

  private Optional<Output> readOutput(HostProcess.Job from) throws IOException {
    int kind = readKind(from);
    if (kind == HostProtocol.COMPLAINT) {
      return Optional.of(new Complaint(from.in.readUTF(), from.in.readBoolean()));
    }
    if (kind != HostProtocol.BLOCK) {
      return Optional.empty();
    }
    long micros = from.in.readLong();
    int length = from.in.readInt();
    if (pcm.length < length) {
      pcm = new byte[length + length / 8];
    }
    for (int at = 0; at < length; at += READ_BYTES) {
      from.in.readFully(pcm, at, Math.min(READ_BYTES, length - at));
    }
    return Optional.of(new Block(micros, pcm, length));
  }

  private static int readKind(HostProcess.Job from) throws IOException {
    int kind = from.in.readByte();
    if (kind == HostProtocol.FAILURE) {
      throw new Failure(from.in.readUTF());
    }
    return kind;
  }

  private <T> T exchange(Exchange<T> exchange) throws IOException {
    HostProcess.Job current = Objects.requireNonNull(job);
    try {
      return exchange.on(current);
    } catch (IOException failure) {
      throw failure instanceof Failure || current.isClosed() ? failure : new Crash(failure);
    }
  }

  /** Returns if it is worth another try. */
  private void survive(Crash crash) throws Crash {
    HostProcess.Job lost = Objects.requireNonNull(job);
    crashesAlone += hosts.crashed(lost.host()) ? 1 : 0;
    lost.close();
    // Once may have been the system's doing; twice on its own, it is this recording's.
    if (request.isLive() || crashesAlone == 2 || ++crashes > CodecHosts.MAX_SPLITS) {
      throw crash;
    }
  }
}
