package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/** A playlist being played into a feed for each of its stations. Used by the source's thread. */
public final class Playback {
  private record Entry(Recording recording, boolean isOwn) {}

  /** Gives a recording's stations their channels. */
  @FunctionalInterface
  public interface Inputs {
    /**
     * Is asked once for each.
     *
     * @param station its place among a file's channels, from 0, or its programme's number
     * @param programme its name, in a multiplex
     */
    AudioInput of(int station, @Nullable String programme);
  }

  /** A file, and where it lies in its stations' feeds. */
  private final class Played implements Pass.Writers {
    final Entry entry;
    final Map<RecordingFeedWriter, RecordingFeedWriter.Placement> placements =
        new LinkedHashMap<>();
    @Nullable Instant end;
    boolean isClosed;
    long toldMicros;

    Played(Entry entry) {
      this.entry = entry;
    }

    @Override
    public RecordingFeedWriter of(int station, @Nullable String programme, InputSelector input) {
      RecordingFeedWriter writer =
          writers.computeIfAbsent(station, any -> newWriter(inputs.of(station, programme), input));
      if (abandoned) {
        abandon();
      }
      return writer;
    }

    @Override
    public void begin(RecordingFeedWriter writer, PcmFormat format) {
      boolean tells = entry.isOwn && placements.isEmpty();
      placements.put(
          writer,
          writer.begin(
              format,
              entry.recording.start(),
              (ahead, repeated) -> {
                if (tells) {
                  listener.warning(Joins.mismatch(entry.recording, ahead, repeated));
                }
              }));
    }
  }

  private final Playlist playlist;
  private final PlaybackSettings settings;
  private final Inputs inputs;
  private final Ffmpeg ffmpeg;
  private final PlaybackListener listener;
  private final Deque<Entry> waiting = new ArrayDeque<>();
  private final Map<Integer, RecordingFeedWriter> writers = new ConcurrentHashMap<>();

  /** Its own files, until all that was found in them is stored. */
  private final List<Played> unstored = new ArrayList<>();

  private volatile @Nullable Pass pass;
  private volatile boolean abandoned;
  private volatile double bytesRead;
  private @Nullable Played latest;
  private @Nullable Instant ownEnd;
  private long finishedBytes;

  public Playback(
      Playlist playlist,
      PlaybackSettings settings,
      Inputs inputs,
      Ffmpeg ffmpeg,
      PlaybackListener listener) {
    this.playlist = playlist;
    this.settings = settings;
    this.inputs = inputs;
    this.ffmpeg = ffmpeg;
    this.listener = listener;
    playlist.before().forEach(file -> waiting.add(new Entry(file, false)));
    playlist.own().forEach(this::append);
    playlist.after().forEach(file -> waiting.add(new Entry(file, false)));
  }

  /** Adds a file to search. The playlist must have none after its own. */
  public void append(Recording file) {
    waiting.add(new Entry(file, true));
  }

  public boolean isPlayed() {
    return pass == null && waiting.isEmpty();
  }

  /** Whether it has ended, and all that was found is stored. */
  public boolean isStored() {
    return writers.values().stream()
        .map(RecordingFeedWriter::feed)
        .allMatch(
            feed ->
                feed.progress().concluded() && feed.progress().settled() >= feed.ring().position());
  }

  /** How much of its own files has been read, for showing progress. Any thread may ask. */
  public double bytesRead() {
    return bytesRead;
  }

  /** How far into the present file it is. */
  Duration position() {
    Pass current = pass;
    return Duration.ofNanos(current == null ? 0 : 1000 * current.positionMicros());
  }

  /** Opens a file or plays a piece of one, unless the feeds are full. */
  public void step() throws InterruptedException {
    for (RecordingFeedWriter writer : writers.values()) {
      if (!writer.feed().awaitRoom(Samples.RATE)) {
        return;
      }
    }
    Pass current = pass;
    try {
      if (current == null) {
        open(waiting.remove());
      } else {
        play(current, Objects.requireNonNull(latest).entry);
      }
    } catch (InputException unreadable) {
      Entry failed = Objects.requireNonNull(latest).entry;
      if (failed.isOwn && !abandoned) {
        listener.unreadable(failed.recording, String.valueOf(unreadable.getMessage()));
      }
      closeFile(false);
    }
  }

  /** Tells the listener how far its files are searched and stored, where that has changed. */
  public void reportProgress() throws IOException {
    for (Iterator<Played> files = unstored.iterator(); files.hasNext(); ) {
      Played file = files.next();
      Recording recording = file.entry.recording;
      boolean isStored =
          file.isClosed
              && file.placements.entrySet().stream()
                  .allMatch(one -> one.getKey().hasStored(one.getValue()));
      long micros =
          file.placements.entrySet().stream()
              .mapToLong(one -> one.getKey().storedMicros(one.getValue()))
              .min()
              .orElse(0);
      if (isStored && file.end != null) {
        listener.searched(recording, file.end, true);
      } else if (micros > file.toldMicros) {
        listener.searched(
            recording, recording.requireStart().plus(micros, ChronoUnit.MICROS), false);
        file.toldMicros = micros;
      }
      if (isStored) {
        files.remove();
      }
    }
  }

  public void setFlow(Feed.Flow flow) {
    writers.values().forEach(writer -> writer.feed().setFlow(flow));
  }

  /** Leaves what is undecided to be played again. Any thread may call it. */
  public void abandon() {
    abandoned = true;
    setFlow(Feed.Flow.ABANDONED);
    Pass current = pass;
    if (current != null) {
      current.close();
    }
  }

  private void open(Entry entry) {
    Recording recording = entry.recording;
    if (playlist.after().contains(recording) && !followsOn(recording)) {
      waiting.clear();
      return;
    }
    noteHoleBefore(recording);
    latest = new Played(entry);
    pass =
        settings.file().track().isOfEveryProgram()
            ? new MultiplexPass(
                recording, ffmpeg, entry.isOwn ? listener::warning : text -> {}, latest)
            : new FilePass(recording, entry.isOwn, settings, ffmpeg, listener, latest);
    if (entry.isOwn && recording.start() != null) {
      unstored.add(latest);
    }
    if (abandoned) {
      abandon();
    }
  }

  /** Whether a later file carries on from its own. If so, the time that it reports ends here. */
  private boolean followsOn(Recording later) {
    if (ownEnd != null) {
      return true;
    }
    Instant end = latest == null ? null : latest.end;
    if (end == null) {
      return false;
    }
    Duration apart = Duration.between(end, later.requireStart());
    if (apart.compareTo(playlist.reach()) > 0
        || apart.toMillis() * 1000 < -RecordingFeedWriter.LONGEST_SEAM_MICROS) {
      noteHoleBefore(later);
      return false;
    }
    ownEnd = end;
    writers
        .values()
        .forEach(
            writer -> writer.feed().reportOnly(new Periods.Period(playlist.searchedFrom(), end)));
    return true;
  }

  private RecordingFeedWriter newWriter(AudioInput input, InputSelector station) {
    Recording own = playlist.own().get(0);
    Feed feed =
        input.open(
            settings.receiver() == null
                ? Feed.Origin.of(own.path(), own.start())
                : Feed.Origin.ofLogger(settings.receiver()));
    Instant from = playlist.searchedFrom();
    feed.reportOnly(new Periods.Period(from, Objects.requireNonNullElse(ownEnd, Instant.MAX)));
    return new RecordingFeedWriter(
        feed, station, from.equals(Instant.MIN) ? from : from.minus(playlist.reach()));
  }

  private void play(Pass current, Entry entry) throws InterruptedException {
    if (!current.play()) {
      closeFile(true);
    } else if (entry.isOwn) {
      bytesRead = finishedBytes + entry.recording.bytes() * current.fractionRead();
    } else if (playlist.after().contains(entry.recording)
        && Duration.between(Objects.requireNonNull(ownEnd), entry.recording.requireStart())
                .plus(current.positionMicros(), ChronoUnit.MICROS)
                .compareTo(playlist.reach())
            > 0) {
      closeFile(false);
      waiting.clear();
    }
  }

  private void closeFile(boolean isAtItsEnd) {
    Pass current = pass;
    Played file = Objects.requireNonNull(latest);
    Recording recording = file.entry.recording;
    pass = null;
    file.isClosed = true;
    finishedBytes += file.entry.isOwn ? recording.bytes() : 0;
    bytesRead = (double) finishedBytes;
    if (current == null) {
      return;
    }
    current.close();
    file.placements.keySet().forEach(RecordingFeedWriter::end);
    if (isAtItsEnd && recording.start() != null) {
      file.end = recording.start().plus(current.positionMicros(), ChronoUnit.MICROS);
      if (file.entry.isOwn) {
        Joins.lateStart(recording, file.end).ifPresent(listener::warning);
      }
    }
  }

  private void noteHoleBefore(Recording next) {
    if (latest != null && latest.entry.isOwn && latest.end != null && !next.precision().isZero()) {
      Joins.hole(latest.entry.recording, latest.end, next.requireStart())
          .ifPresent(listener::warning);
    }
  }
}
