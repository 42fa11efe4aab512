package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.multiplex.ByteQueue;
import io.spotwatch.audio.multiplex.Programme;
import io.spotwatch.audio.multiplex.Splitter;
import io.spotwatch.base.concurrent.SideCalls;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ArrayBlockingQueue;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.apache.commons.io.IOUtils;
import org.jspecify.annotations.Nullable;

/**
 * Reads a transport stream once, for all its programmes. Each is decoded on a thread of its own,
 * and written on the caller's.
 */
final class MultiplexPass implements Pass {
  private static final int BACKLOG_BYTES = 1 << 20;

  /** Most of a second of a whole multiplex, in which its maps are repeated. */
  private static final int HEAD_BYTES = 4 << 20;

  private static final long TABLES_WITHIN_BYTES = 16 << 20;

  /** Programmes' sound does not begin quite together. */
  private static final long NEGLIGIBLE_MICROS = 1_500_000;

  private static final SideCalls DECODERS = new SideCalls("programme", 1000);

  private final Recording recording;
  private final String name;
  private final Ffmpeg ffmpeg;
  private final Consumer<String> warnings;
  private final Writers stations;
  private final InputStream in;
  private final Splitter splitter = new Splitter(this::found);
  private final byte[] chunk = new byte[64 * 1024];
  private final Map<Programme, ByteQueue> queues = new ConcurrentHashMap<>();

  /** Those that wait for their names. */
  private final Set<Programme> unnamed = new LinkedHashSet<>();

  /** What the decoders have for the caller's thread to do. */
  private final BlockingQueue<Runnable> decoded = new ArrayBlockingQueue<>(32);

  private volatile boolean closed;
  private boolean isRead;
  private int decoding;
  private long bytesRead;
  private long positionMicros;
  private @Nullable RuntimeException failure;

  MultiplexPass(Recording recording, Ffmpeg ffmpeg, Consumer<String> warnings, Writers stations) {
    this.recording = recording;
    this.ffmpeg = ffmpeg;
    this.warnings = warnings;
    this.stations = stations;
    name = AudioFile.nameOf(recording.path());
    try {
      in =
          recording.path().equals(AudioFile.STANDARD_INPUT)
              ? org.apache.commons.io.input.CloseShieldInputStream.wrap(System.in)
              : Files.newInputStream(recording.path());
    } catch (IOException unreadable) {
      throw InputException.unreadable(recording.path(), unreadable);
    }
  }

  @Override
  public boolean play() throws InterruptedException {
    if (closed) {
      throw new InputException(name + ": reading was stopped");
    }
    Runnable next = decoded.poll();
    if (next == null && !isRead && !isDecoderBehind()) {
      read();
      return true;
    } else if (isRead && decoding == 0) {
      finish();
      return false;
    }
    next = next == null ? decoded.poll(2, TimeUnit.MILLISECONDS) : next;
    if (next != null) {
      next.run();
    }
    return true;
  }

  @Override
  public long positionMicros() {
    return positionMicros;
  }

  @Override
  public double fractionRead() {
    return recording.bytes() == 0 ? 0 : Math.min(1, bytesRead / (double) recording.bytes());
  }

  @Override
  public void close() {
    closed = true;
    queues.values().forEach(ByteQueue::close);
    IOUtils.closeQuietly(in);
  }

  private boolean isDecoderBehind() {
    return queues.entrySet().stream()
            .filter(one -> !unnamed.contains(one.getKey()))
            .mapToLong(one -> one.getValue().flush())
            .reduce(0, Math::max)
        > BACKLOG_BYTES;
  }

  private void read() {
    try {
      byte[] bytes = bytesRead == 0 ? in.readNBytes(HEAD_BYTES) : chunk;
      int count = bytesRead == 0 ? bytes.length : in.readNBytes(chunk, 0, chunk.length);
      if (bytesRead == 0) {
        splitter.lookAhead(bytes);
      }
      bytesRead += count;
      splitter.add(bytes, count);
      isRead = count == 0 || (bytesRead > TABLES_WITHIN_BYTES && !splitter.hasTables());
    } catch (IOException unreadable) {
      failure = InputException.unreadable(recording.path(), unreadable);
      isRead = true;
    }
    List.copyOf(unnamed).stream()
        .filter(programme -> isRead || splitter.hasNamed(programme))
        .forEach(this::begin);
    for (ByteQueue queue : isRead ? queues.values() : List.<ByteQueue>of()) {
      long unused = queue.flush();
      queue.end(null);
    }
  }

  private void found(Programme programme) {
    ByteQueue queue = new ByteQueue();
    queues.put(programme, queue);
    unnamed.add(programme);
    programme.sendTo(queue);
  }

  private void begin(Programme programme) {
    unnamed.remove(programme);
    decoding++;
    RecordingFeedWriter writer =
        stations.of(programme.number(), splitter.nameOf(programme), InputSelector.MIX);
    PacketSink reel = writer.beginReel();
    String own = name + ", " + programme;
    long lateMicros =
        programme.soundBeganMicros() > NEGLIGIBLE_MICROS ? programme.soundBeganMicros() : 0;
    ByteQueue queue = Objects.requireNonNull(queues.get(programme));
    DECODERS.detach(
        () -> {
          try (queue;
              AudioFile file =
                  AudioFile.ofProgramme(
                      own,
                      queue,
                      lateMicros,
                      ffmpeg,
                      warning -> hand(() -> warnings.accept(warning)))) {
            decode(file, writer, reel);
          } catch (RuntimeException unreadable) {
            hand(() -> failure = failure == null ? unreadable : failure);
          } finally {
            hand(() -> decoding--);
          }
        });
  }

  private void decode(AudioFile file, RecordingFeedWriter writer, PacketSink reel) {
    file.keepIn(reel);
    hand(() -> stations.begin(writer, file.format()));
    for (Piece next = file.next(); next != null && !closed; next = file.next()) {
      Piece piece =
          next instanceof Piece.Pcm pcm
              ? new Piece.Pcm(Arrays.copyOf(pcm.bytes(), pcm.length()), pcm.length())
              : next;
      long micros = file.positionMicros();
      hand(
          () -> {
            writer.write(piece, micros);
            positionMicros = Math.max(positionMicros, micros);
          });
    }
  }

  private void hand(Runnable work) {
    try {
      while (!closed && !decoded.offer(work, 1, TimeUnit.SECONDS)) {
        // The feeds are full.
      }
    } catch (InterruptedException stopping) {
      close();
    }
  }

  private void finish() {
    splitter.programmes().stream()
        .filter(Programme::isScrambled)
        .forEach(
            programme ->
                warnings.accept(name + ": " + programme + " is scrambled, and was not searched"));
    if (failure != null) {
      throw failure;
    } else if (queues.isEmpty()) {
      String cause =
          !splitter.hasTables()
              ? "this is no transport stream, or its programmes' maps are missing or damaged; leave out --program all"
              : splitter.programmes().stream().anyMatch(Programme::isScrambled)
                  ? "all its sound is scrambled; record it through a CAM or a descrambler"
                  : "none of its programmes has sound; record it with audio";
      throw new InputException(name + ": " + cause);
    }
  }
}
