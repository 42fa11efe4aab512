package io.spotwatch.audio.reel;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.SampleSink;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.ffmpeg.TrackFormat;
import io.spotwatch.base.concurrent.SideCalls;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * A feed's packets as they came, for as long as an airing may need them: its pictures, and its
 * whole sound. Nothing is decoded here. Safe for any thread.
 */
public final class Reel {
  /** A packet travels within this of the sound that it goes with. */
  private static final long LEAD_SAMPLES = Samples.ofSeconds(3);

  /** Key frames are seldom further apart. */
  private static final long KEY_SAMPLES = Samples.ofSeconds(12);

  private static final long MAX_BYTES = 1L << 30;
  private static final int MAX_PACKETS = 200_000;
  private static final SideCalls TIDIERS = new SideCalls("reel", 2);

  /**
   * What is kept.
   *
   * @param soundOfPictures whether the sound is kept where there are pictures
   * @param folder takes what memory does not, while it {@code hasRoom}
   */
  public record Settings(
      boolean pictures,
      boolean soundOfPictures,
      boolean sound,
      Path folder,
      BooleanSupplier hasRoom) {
    public static final Settings NOTHING =
        new Settings(false, false, false, Path.of(""), () -> false);
  }

  /**
   * A packet in the pages.
   *
   * @param isCounted whether it is timed by the count of samples, and not by the source's
   *     timestamps
   * @param count how many samples had been decoded when it came
   */
  record Packet(
      TrackFormat format, PacketHeader header, boolean isCounted, long count, long offset) {}

  private final Settings settings;
  private final boolean isLive;
  private final Pages pages;
  private final Placements placements = new Placements();
  private final Deque<Packet> packets = new ArrayDeque<>();
  private final Set<Hold> holds = new HashSet<>();
  private final AtomicBoolean isTidyDue = new AtomicBoolean();
  private @Nullable Intake intake;
  private InputSelector input = InputSelector.MIX;
  private volatile boolean hasPictures;
  private volatile @Nullable String obstacle;
  private long decoded;
  private long passed;

  /** A live source never waits for the disk. */
  public Reel(Settings settings, boolean isLive) {
    this.settings = settings;
    this.isLive = isLive;
    pages = new Pages(settings);
  }

  /** Keeps what lies from a position on, until it is closed. */
  public final class Hold implements AutoCloseable {
    private volatile long position;

    public void moveTo(long later) {
      position = later;
    }

    @Override
    public void close() {
      synchronized (Reel.this) {
        holds.remove(this);
        if (!holds.isEmpty() || pages.end() == 0) {
          return;
        }
      }
      tidySoon();
    }
  }

  public synchronized Hold hold(long position) {
    Hold hold = new Hold();
    hold.position = position;
    holds.add(hold);
    return hold;
  }

  /** Whether the source has had pictures, even if they could not be kept. */
  public boolean hasPictures() {
    return hasPictures;
  }

  /** The channels of the sound that are this feed's. */
  public synchronized InputSelector input() {
    return input;
  }

  /** Begins a connection or a file, whose samples must then all be passed or skipped. */
  public synchronized PacketSink begin(InputSelector heard) {
    settle();
    passed = decoded;
    input = heard;
    intake = new Intake();
    return intake;
  }

  /** Counts the samples on their way to the feed's writer. */
  public SampleSink passingTo(SampleSink writer) {
    return (samples, count) -> {
      skip(count);
      writer.accept(samples, count);
      settle();
    };
  }

  /** Counts samples that do not go to the writer. */
  public synchronized void skip(long samples) {
    settle();
    passed += samples;
  }

  /** Notes that the writer has put some of the source's samples into the feed. */
  public synchronized void written(long position, int samples) {
    if (isKeeping()) {
      placements.written(position, samples);
    }
  }

  /** Says that the writer has written all that it will of the samples so far. */
  public synchronized void settle() {
    if (isKeeping()) {
      placements.settle(passed);
    }
  }

  /** Whether it is known what goes with the samples before a position. */
  public synchronized boolean hasSettled(long position) {
    return !isKeeping() || placements.end() >= position;
  }

  /**
   * Writes the packets between two positions to a file, timed from the first.
   *
   * @throws IOException with the reason, if some of a kind that is wanted are not there
   */
  public Footage cut(long from, long to, boolean withPictures, boolean withSound, Path file)
      throws IOException {
    if (withPictures && obstacle != null) {
      throw new IOException(obstacle);
    }
    Cut cut;
    synchronized (this) {
      List<Placements.Span> spans = placements.between(from, to);
      long first =
          spans.isEmpty() ? Long.MAX_VALUE : spans.get(0).count() - LEAD_SAMPLES - KEY_SAMPLES;
      long last =
          spans.isEmpty()
              ? 0
              : spans.get(spans.size() - 1).count()
                  + spans.get(spans.size() - 1).samples()
                  + LEAD_SAMPLES;
      cut =
          new Cut(
              from,
              to,
              spans,
              packets.stream()
                  .filter(packet -> packet.count >= first && packet.count <= last)
                  .toList());
    }
    return cut.write(withPictures, withSound, pages, file);
  }

  private boolean isKeeping() {
    return settings.sound || (hasPictures && obstacle == null);
  }

  private void tidySoon() {
    if (isTidyDue.compareAndSet(false, true)) {
      TIDIERS.detach(
          () -> {
            isTidyDue.set(false);
            pages.tidy(trim());
          });
    }
  }

  /** Returns the offset from which the pages are still needed. */
  private synchronized long trim() {
    OptionalLong position = holds.stream().mapToLong(hold -> hold.position).min();
    long needed =
        position.isEmpty()
            ? Long.MAX_VALUE
            : placements.forgetBefore(position.getAsLong()) - LEAD_SAMPLES;
    long first =
        packets.stream()
            .takeWhile(packet -> packet.count < needed)
            .filter(
                packet ->
                    packet.header.isVideo()
                        && packet.header.isKey()
                        && packet.count > needed - KEY_SAMPLES)
            .mapToLong(Packet::count)
            .max()
            .orElse(needed);
    while (!packets.isEmpty()
        && (packets.element().count < first
            || packets.size() > MAX_PACKETS
            || pages.end() - packets.element().offset > MAX_BYTES)) {
      packets.remove();
    }
    return !packets.isEmpty()
        ? packets.element().offset
        : position.isEmpty() ? Long.MAX_VALUE : pages.end();
  }

  /** One connection's or file's. It is not heeded once another has begun. */
  private final class Intake implements PacketSink {
    private final Map<Boolean, TrackFormat> formats = new HashMap<>();
    private long partBegan = decoded;
    private long blockSamples;
    private long rawFrames;

    @Override
    public boolean wantsPictures() {
      return settings.pictures;
    }

    @Override
    public boolean wantsSound(boolean withPictures) {
      return settings.sound || (settings.soundOfPictures && withPictures);
    }

    @Override
    public void beginPart() {
      synchronized (Reel.this) {
        partBegan += blockSamples;
        blockSamples = 0;
        rawFrames = 0;
      }
    }

    @Override
    public void picturesFound(@Nullable String cause) {
      obstacle = cause;
      hasPictures = true;
    }

    @Override
    public void format(TrackFormat format) {
      formats.put(format.isVideo(), format);
    }

    @Override
    public void packet(PacketHeader header, byte[] bytes) {
      add(Objects.requireNonNull(formats.get(header.isVideo())), header, false, bytes);
    }

    @Override
    public void samples(PcmFormat format, byte[] bytes, int length) {
      if (settings.sound) {
        long micros;
        synchronized (Reel.this) {
          micros = Samples.toMicros(partBegan) + rawFrames * 1_000_000 / format.sampleRate();
          rawFrames += length / format.frameBytes();
          advanceTo(partBegan + rawFrames * Samples.RATE / format.sampleRate());
        }
        add(
            formats.computeIfAbsent(false, sound -> TrackFormat.of(format)),
            new PacketHeader(false, micros, micros, true, length),
            true,
            bytes);
      }
    }

    @Override
    public void decoded(long micros, int samples) {
      synchronized (Reel.this) {
        if (equals(intake) && isKeeping()) {
          placements.stamp(partBegan + blockSamples, micros);
        }
        blockSamples += samples;
        advanceTo(partBegan + blockSamples);
      }
    }

    private void advanceTo(long count) {
      decoded = equals(intake) ? Math.max(decoded, count) : decoded;
    }

    private void add(TrackFormat format, PacketHeader header, boolean isCounted, byte[] bytes) {
      synchronized (Reel.this) {
        long offset = pages.end();
        if (!equals(intake) || holds.isEmpty()) {
          return;
        }
        pages.append(bytes, header.length());
        packets.add(new Packet(format, header, isCounted, decoded, offset));
        if (offset / Pages.PAGE_BYTES == pages.end() / Pages.PAGE_BYTES) {
          return;
        }
      }
      if (isLive) {
        tidySoon();
      } else {
        pages.tidy(trim());
      }
    }
  }
}
