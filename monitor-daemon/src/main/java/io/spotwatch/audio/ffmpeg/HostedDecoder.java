package io.spotwatch.audio.ffmpeg;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A decoding job in a codec host. A recording outlives a crash: it is decoded again to there. */
final class HostedDecoder implements Decoder {
  private final CodecHosts hosts;
  private final DecodeRequest request;
  private volatile HostProcess.@Nullable Job job;
  private volatile @Nullable ByteSupply supply;
  private volatile boolean closed;

  /** For the samples that come back and, between blocks, for the bytes that go in. */
  private byte[] buffer = new byte[Integer.BYTES + ByteSupply.CHUNK_BYTES];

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
        if (output.isEmpty()) {
          requireSupplied();
        }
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
    Optional.ofNullable(supply).ifPresent(ByteSupply::close);
  }

  private Opened begin() throws IOException {
    if (request.input() instanceof DecodeRequest.Bytes bytes) {
      Optional.ofNullable(supply).ifPresent(ByteSupply::close);
      supply = new ByteSupply(bytes, request.isLive());
    }
    job = hosts.newJob(request.name(), HostProtocol.DECODE);
    if (closed) {
      close();
    }
    Map<String, String> options = new HashMap<>(request.options());
    options.putAll(DecodeRequest.TRANSPORT_STREAM_OPTIONS);
    Contents contents =
        exchange(
            started -> {
              started.out.writeUTF(
                  request.input() instanceof DecodeRequest.Address address ? address.url() : "");
              HostProtocol.write(started.out, options);
              started.out.writeBoolean(request.isLive());
              started.out.flush();
              int unused = readKind(started);
              return HostProtocol.readContents(started.in);
            });
    Opened opened = request.chooseIn(contents);
    return exchange(
        started -> {
          started.out.writeInt(opened.track().index());
          started.out.writeInt(opened.channels());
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
    if (buffer.length < length) {
      buffer = new byte[length + length / 8];
    }
    for (int at = 0; at < length; at += ByteSupply.CHUNK_BYTES) {
      from.in.readFully(buffer, at, Math.min(ByteSupply.CHUNK_BYTES, length - at));
    }
    return Optional.of(new Block(micros, buffer, length));
  }

  private int readKind(HostProcess.Job from) throws IOException {
    int kind = from.in.readByte();
    for (; kind == HostProtocol.WANT; kind = from.in.readByte()) {
      int room = Math.min(from.in.readInt(), ByteSupply.CHUNK_BYTES);
      int count = Objects.requireNonNull(supply).read(buffer, Integer.BYTES, room);
      ByteBuffer.wrap(buffer).putInt(count);
      from.out.write(buffer, 0, Integer.BYTES + count);
      from.out.flush();
    }
    if (kind == HostProtocol.FAILURE) {
      throw new Failure(from.in.readUTF());
    }
    return kind;
  }

  private void requireSupplied() throws IOException {
    ByteSupply current = supply;
    if (current != null) {
      current.requireNoFailure();
    }
  }

  private <T> T exchange(Exchange<T> exchange) throws IOException {
    HostProcess.Job current = Objects.requireNonNull(job);
    try {
      return exchange.on(current);
    } catch (Failure failure) {
      requireSupplied();
      throw failure;
    } catch (IOException failure) {
      throw current.isClosed() ? failure : new Crash(failure);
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
