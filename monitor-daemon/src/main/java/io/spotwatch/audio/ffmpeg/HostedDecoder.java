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

  private byte[] packet = new byte[0];
  private @Nullable PacketSink sink;

  /** What the host is told at the first read. */
  private @Nullable Opened untold;

  private boolean takesPictures;
  private boolean isRepeating;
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
  public void keepIn(PacketSink packets) {
    sink = packets;
  }

  @Override
  public @Nullable Output read() throws IOException {
    for (long repeats = 0; ; ) {
      try {
        for (isRepeating = true; repeats > 0; repeats--) {
          Optional<Output> unused = exchange(this::readOutput);
        }
        isRepeating = false;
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
    untold = request.chooseIn(contents);
    return untold;
  }

  private void tell(HostProcess.Job started, Opened opened) throws IOException {
    boolean wantsPictures = sink != null && sink.wantsPictures();
    takesPictures = wantsPictures && !hosts.distrusts(request.name());
    if (sink != null && wantsPictures && !takesPictures && opened.contents().hasPictures()) {
      sink.picturesFound("the decoder keeps crashing on this source");
    }
    started.out.writeInt(opened.track().index());
    started.out.writeInt(opened.channels());
    started.out.writeInt(Objects.requireNonNullElse(request.choice().program(), -1));
    started.out.writeBoolean(takesPictures);
    started.out.writeBoolean(sink != null && sink.wantsSound(opened.contents().hasPictures()));
    started.out.flush();
    takesPictures &= opened.contents().hasPictures();
  }

  private Optional<Output> readOutput(HostProcess.Job from) throws IOException {
    if (untold != null) {
      tell(from, untold);
      untold = null;
    }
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

  /** Deals with all that is not for the reader. */
  private int readKind(HostProcess.Job from) throws IOException {
    while (true) {
      int kind = from.in.readByte();
      switch (kind) {
        case HostProtocol.WANT -> supply(from);
        case HostProtocol.PICTURES -> Objects.requireNonNull(sink).picturesFound(null);
        case HostProtocol.FORMAT -> Objects.requireNonNull(sink).format(TrackFormat.read(from.in));
        case HostProtocol.PACKET -> keep(PacketHeader.read(from.in), from);
        case HostProtocol.FAILURE -> throw new Failure(from.in.readUTF());
        default -> {
          return kind;
        }
      }
    }
  }

  private void supply(HostProcess.Job to) throws IOException {
    int room = Math.min(to.in.readInt(), ByteSupply.CHUNK_BYTES);
    int count = Objects.requireNonNull(supply).read(buffer, Integer.BYTES, room);
    ByteBuffer.wrap(buffer).putInt(count);
    to.out.write(buffer, 0, Integer.BYTES + count);
    to.out.flush();
  }

  private void keep(PacketHeader header, HostProcess.Job from) throws IOException {
    packet = packet.length < header.length() ? new byte[header.length() * 3 / 2] : packet;
    from.in.readFully(packet, 0, header.length());
    if (!isRepeating) {
      Objects.requireNonNull(sink).packet(header, packet);
    }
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
    if (hosts.crashed(lost.host())) {
      hosts.blame(request.name());
      // The pictures are blamed first, and the sound is then tried without them.
      crashesAlone += takesPictures ? 0 : 1;
    }
    lost.close();
    // Once may have been the system's doing; twice on its own, it is this recording's.
    if (request.isLive() || crashesAlone == 2 || ++crashes > CodecHosts.MAX_SPLITS + 2) {
      throw crash;
    }
  }
}
