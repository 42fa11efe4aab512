package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.Piece;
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
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/** A playlist being played into a feed for each of its stations. Used by the source's thread. */
public final class Playback {
  private record Entry(Recording recording, boolean isOwn) {}

  /** One of its own files, until all that was found in it is stored. */
  private static final class Unstored {
    final Recording recording;
    final List<RecordingFeedWriter.Placement> placements;
    @Nullable Instant end;
    long toldMicros;

    Unstored(Recording recording, List<RecordingFeedWriter.Placement> placements) {
      this.recording = recording;
      this.placements = placements;
    }
  }

  private final Playlist playlist;
  private final PlaybackSettings settings;
  private final IntFunction<AudioInput> inputs;
  private final Ffmpeg ffmpeg;
  private final PlaybackListener listener;
  private final Deque<Entry> waiting = new ArrayDeque<>();
  private final List<RecordingFeedWriter> writers = new CopyOnWriteArrayList<>();
  private final List<Unstored> unstored = new ArrayList<>();
  private volatile @Nullable FilePass pass;
  private volatile boolean abandoned;
  private volatile double bytesRead;
  private @Nullable Entry latest;
  private @Nullable Instant latestEnd;
  private @Nullable Instant ownEnd;
  private long finishedBytes;

  /** {@code inputs} gives the channel of each station, counting from 0. */
  public Playback(
      Playlist playlist,
      PlaybackSettings settings,
      IntFunction<AudioInput> inputs,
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
    return writers.stream()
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
    FilePass current = pass;
    return Duration.ofNanos(current == null ? 0 : 1000 * current.file().positionMicros());
  }

  /** Opens a file or plays a piece of one, unless the feeds are full. */
  public void step() throws InterruptedException {
    for (RecordingFeedWriter writer : writers) {
      if (!writer.feed().awaitRoom(Samples.RATE)) {
        return;
      }
    }
    FilePass current = pass;
    try {
      if (current == null) {
        open(waiting.remove());
      } else {
        play(current, Objects.requireNonNull(latest));
      }
    } catch (InputException unreadable) {
      Entry failed = Objects.requireNonNull(latest);
      if (failed.isOwn && !abandoned) {
        listener.unreadable(failed.recording, String.valueOf(unreadable.getMessage()));
      }
      closeFile(false, current != null);
    }
  }

  /** Tells the listener how far its files are searched and stored, where that has changed. */
  public void reportProgress() throws IOException {
    for (Iterator<Unstored> files = unstored.iterator(); files.hasNext(); ) {
      Unstored file = files.next();
      boolean isStored = true;
      long micros = Long.MAX_VALUE;
      for (int i = 0; i < file.placements.size(); i++) {
        isStored &= writers.get(i).hasStored(file.placements.get(i));
        micros = Math.min(micros, writers.get(i).storedMicros(file.placements.get(i)));
      }
      if (isStored && file.end != null) {
        listener.searched(file.recording, file.end, true);
      } else if (micros > file.toldMicros) {
        Instant until = file.recording.requireStart().plus(micros, ChronoUnit.MICROS);
        listener.searched(file.recording, until, false);
        file.toldMicros = micros;
      }
      if (isStored) {
        files.remove();
      }
    }
  }

  public void setFlow(Feed.Flow flow) {
    writers.forEach(writer -> writer.feed().setFlow(flow));
  }

  /** Leaves what is undecided to be played again. Any thread may call it. */
  public void abandon() {
    abandoned = true;
    setFlow(Feed.Flow.ABANDONED);
    FilePass current = pass;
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
    latest = entry;
    latestEnd = null;
    FilePass opened = new FilePass(recording, entry.isOwn, settings, ffmpeg, listener);
    pass = opened;
    List<InputSelector> stations = opened.inputs();
    for (int station = writers.size(); station < stations.size(); station++) {
      writers.add(newWriter(inputs.apply(station), stations.get(station)));
    }
    List<RecordingFeedWriter.Placement> placements = new ArrayList<>();
    for (RecordingFeedWriter writer : writers.subList(0, stations.size())) {
      boolean tells = entry.isOwn && placements.isEmpty();
      placements.add(
          writer.begin(
              opened.file().format(),
              recording.start(),
              (ahead, repeated) -> {
                if (tells) {
                  listener.warning(Joins.mismatch(recording, ahead, repeated));
                }
              }));
    }
    if (entry.isOwn && recording.start() != null) {
      unstored.add(new Unstored(recording, placements));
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
    Instant end = latestEnd;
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
    writers.forEach(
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
    feed.reportOnly(new Periods.Period(from, Instant.MAX));
    return new RecordingFeedWriter(
        feed, station, from.equals(Instant.MIN) ? from : from.minus(playlist.reach()));
  }

  private void play(FilePass current, Entry entry) {
    Piece piece = current.next();
    long micros = current.file().positionMicros();
    if (piece == null) {
      closeFile(true, true);
      return;
    }
    writersOf(current).forEach(writer -> writer.write(piece, micros));
    if (entry.isOwn) {
      bytesRead = finishedBytes + entry.recording.bytes() * current.file().fractionRead();
    } else if (playlist.after().contains(entry.recording)
        && Duration.between(Objects.requireNonNull(ownEnd), entry.recording.requireStart())
                .plus(micros, ChronoUnit.MICROS)
                .compareTo(playlist.reach())
            > 0) {
      closeFile(false, true);
      waiting.clear();
    }
  }

  private void closeFile(boolean isAtItsEnd, boolean wasBegun) {
    FilePass current = pass;
    Entry entry = Objects.requireNonNull(latest);
    pass = null;
    finishedBytes += entry.isOwn ? entry.recording.bytes() : 0;
    bytesRead = (double) finishedBytes;
    if (current == null) {
      return;
    }
    current.close();
    if (wasBegun) {
      writersOf(current).forEach(RecordingFeedWriter::end);
    }
    Instant start = entry.recording.start();
    if (isAtItsEnd && start != null) {
      latestEnd = start.plus(current.file().positionMicros(), ChronoUnit.MICROS);
      if (entry.isOwn) {
        unstored.get(unstored.size() - 1).end = latestEnd;
        Joins.lateStart(entry.recording, latestEnd).ifPresent(listener::warning);
      }
    }
  }

  private List<RecordingFeedWriter> writersOf(FilePass current) {
    int stations = settings.input() == null ? Math.max(1, current.file().track().channels()) : 1;
    return stations == writers.size() ? writers : writers.subList(0, stations);
  }

  private void noteHoleBefore(Recording next) {
    if (latest == null || !latest.isOwn || latestEnd == null || next.precision().isZero()) {
      return;
    }
    Joins.hole(latest.recording, latestEnd, next.requireStart()).ifPresent(listener::warning);
  }
}
