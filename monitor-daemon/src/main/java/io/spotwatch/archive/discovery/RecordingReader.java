package io.spotwatch.archive.discovery;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.ingest.Feed;
import io.spotwatch.ingest.file.PlaybackListener;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.match.Steps;
import io.spotwatch.match.feature.Spectrum;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ShortBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntFunction;
import java.util.function.LongConsumer;

/** Reads recordings into past audio, and plays them again for the clips. */
public final class RecordingReader implements ClipSource {
  /** One channel's files. {@code channels} names each of their stations, counting from 0. */
  public record Broadcast(
      IntFunction<String> channels,
      Playlist playlist,
      PlaybackSettings settings,
      PlaybackListener listener) {}

  /** What was said of a file at its first reading is not said again. */
  static final PlaybackListener DEAF =
      new PlaybackListener() {
        @Override
        public void warning(String message) {}

        @Override
        public void passedOver(Recording file, String what, Remedy remedy) {}

        @Override
        public void unreadable(Recording file, String message) {}
      };

  private final PastAudio past;
  private final RunReader reader;

  /** For each broadcast, the first position of each of its stations. */
  private final Map<Broadcast, Map<Integer, Long>> runs = new LinkedHashMap<>();

  private double finishedBytes;
  private volatile double bytesRead;

  RecordingReader(PastAudio past, Ffmpeg ffmpeg) {
    this.past = past;
    reader = new RunReader(ffmpeg);
  }

  void add(Broadcast broadcast) throws InterruptedException {
    Map<Integer, Long> origins = new HashMap<>();
    runs.put(broadcast, origins);
    reader.play(
        broadcast.playlist,
        broadcast.settings,
        broadcast.listener,
        station ->
            new Chunker(broadcast.channels.apply(station), origin -> origins.put(station, origin)),
        playback -> {
          bytesRead = finishedBytes + playback.bytesRead();
          return true;
        });
    finishedBytes += broadcast.playlist.bytes();
  }

  double bytesRead() {
    return bytesRead;
  }

  @Override
  public void read(Collection<Span> spans, Sink sink) throws InterruptedException {
    for (Map.Entry<Broadcast, Map<Integer, Long>> entry : runs.entrySet()) {
      Map<Integer, Harvester> stations = new HashMap<>();
      entry
          .getValue()
          .forEach((station, origin) -> stations.put(station, new Harvester(origin, spans, sink)));
      reader.play(
          entry.getKey().playlist,
          entry.getKey().settings,
          DEAF,
          station -> stations.getOrDefault(station, new Harvester(0, List.of(), sink)),
          playback -> stations.values().stream().anyMatch(Harvester::wantsMore));
    }
  }

  /** Cuts a run into chunks, each after the end of the one before. */
  private final class Chunker implements RunReader.Run {
    private static final int LEAD_SAMPLES = PastAudio.LEAD_FRAMES * Spectrum.HOP_SAMPLES;

    private final String channel;
    private final LongConsumer onOrigin;
    private final ShortBuffer held =
        ShortBuffer.allocate(LEAD_SAMPLES + (int) Samples.of(Chunk.LONGEST));
    private int leadSamples;
    private long firstSample;
    private long origin;

    Chunker(String channel, LongConsumer onOrigin) {
      this.channel = channel;
      this.onOrigin = onOrigin;
    }

    @Override
    public void accept(Feed feed, long position, short[] samples, int count) {
      int taken = Math.min(count, (int) Samples.of(Chunk.LONGEST) + leadSamples - held.position());
      held.put(samples, 0, taken);
      if (taken < count) {
        end(feed);
        held.put(samples, taken, count - taken);
      }
    }

    @Override
    public void end(Feed feed) {
      int own = (held.position() - leadSamples) / Steps.SAMPLES_PER_STEP * Steps.SAMPLES_PER_STEP;
      if (own == 0) {
        return;
      }
      if (firstSample == 0) {
        origin = past.newRun();
        onOrigin.accept(origin);
      }
      short[] samples = Arrays.copyOf(held.array(), leadSamples + own);
      try {
        past.add(
            channel,
            new Span(positionOf(firstSample), positionOf(firstSample + own)),
            marks(feed, own),
            samples);
      } catch (IOException failure) {
        throw new UncheckedIOException(failure);
      }
      firstSample += own;
      leadSamples = Math.min(LEAD_SAMPLES, samples.length);
      held.clear().put(samples, samples.length - leadSamples, leadSamples);
    }

    private List<Chunk.Mark> marks(Feed feed, int count) {
      List<Chunk.Mark> marks = new ArrayList<>();
      for (long sample = firstSample;
          sample < firstSample + count;
          sample = feed.offsets().nextChangeAfter(sample)) {
        marks.add(
            new Chunk.Mark(
                positionOf(sample),
                feed.timeline().timeAt(sample),
                feed.offsets().microsAt(sample).orElse(0) / 1e6));
      }
      return marks;
    }

    private long positionOf(long sample) {
      return origin + sample / Spectrum.HOP_SAMPLES;
    }
  }

  /** Copies some spans out of a run as it goes by. */
  private static final class Harvester implements RunReader.Run {
    private final long origin;
    private final Sink sink;
    private final Deque<Span> waiting;
    private final Map<Span, short[]> filling = new LinkedHashMap<>();

    Harvester(long origin, Collection<Span> spans, Sink sink) {
      this.origin = origin;
      this.sink = sink;
      waiting =
          new ArrayDeque<>(
              spans.stream().filter(span -> span.run() == Span.runOf(origin)).sorted().toList());
    }

    boolean wantsMore() {
      return !waiting.isEmpty() || !filling.isEmpty();
    }

    @Override
    public void accept(Feed feed, long position, short[] samples, int count) {
      while (!waiting.isEmpty() && firstSampleOf(waiting.element()) < position + count) {
        filling.put(
            waiting.element(), new short[(int) waiting.remove().length() * Spectrum.HOP_SAMPLES]);
      }
      for (Map.Entry<Span, short[]> clip : List.copyOf(filling.entrySet())) {
        long first = firstSampleOf(clip.getKey());
        long from = Math.max(first, position);
        long end = first + clip.getValue().length;
        System.arraycopy(
            samples,
            (int) (from - position),
            clip.getValue(),
            (int) (from - first),
            (int) (Math.min(end, position + count) - from));
        if (end <= position + count) {
          try {
            sink.accept(clip.getKey(), clip.getValue());
          } catch (IOException failure) {
            throw new UncheckedIOException(failure);
          }
          filling.remove(clip.getKey());
        }
      }
    }

    private long firstSampleOf(Span span) {
      return (span.from() - origin) * Spectrum.HOP_SAMPLES;
    }
  }
}
