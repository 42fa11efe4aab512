package io.spotwatch.ingest.file;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.ChannelComparison;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.PacketSinks;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Reads one track of a recording, and tells what there is to say of it. */
final class FilePass implements Pass {
  /** These code a programme's surround channels, which may well have nothing in common. */
  private static final Set<String> SURROUND_CODECS =
      Set.of("ac3", "eac3", "dts", "aac", "aac_latm");

  private final Recording recording;
  private final AudioFile file;
  private final PlaybackSettings settings;
  private final PlaybackListener listener;
  private final @Nullable ChannelComparison comparison;
  private final Writers stations;
  private final List<RecordingFeedWriter> writers = new ArrayList<>();

  /** Opens the file. If it is not {@code own}, whoever owns it will tell of its flaws. */
  FilePass(
      Recording recording,
      boolean own,
      PlaybackSettings settings,
      Ffmpeg ffmpeg,
      PlaybackListener listener,
      Writers stations) {
    this.stations = stations;
    this.recording = recording;
    this.settings = settings;
    this.listener = listener;
    file =
        AudioFile.openRecording(
            recording.path(), settings.file(), ffmpeg, own ? listener::warning : text -> {});
    AudioTrack track = file.track();
    boolean isMixed =
        InputSelector.MIX.equals(settings.input())
            && track.channels() > 1
            && !(track.channels() > 2 && SURROUND_CODECS.contains(track.codec()));
    comparison = own && isMixed ? new ChannelComparison(file.format()) : null;
    if (own) {
      noteOtherTracks();
    }
  }

  @Override
  public boolean play() {
    if (writers.isEmpty()) {
      inputs().forEach(input -> writers.add(stations.of(writers.size(), null, input)));
      writers.forEach(writer -> stations.begin(writer, file.format()));
      file.keepIn(new PacketSinks(writers.stream().map(RecordingFeedWriter::beginReel).toList()));
      return true;
    }
    Piece piece = next();
    if (piece != null) {
      writers.forEach(writer -> writer.write(piece, file.positionMicros()));
    }
    return piece != null;
  }

  @Override
  public long positionMicros() {
    return file.positionMicros();
  }

  @Override
  public double fractionRead() {
    return file.fractionRead();
  }

  /** What each station hears of it. */
  private List<InputSelector> inputs() {
    InputSelector only = settings.input();
    if (only == null) {
      return IntStream.rangeClosed(1, Math.max(1, file.track().channels()))
          .mapToObj(InputSelector::numbered)
          .toList();
    }
    try {
      only.requireIn(file.format());
    } catch (IOException missing) {
      throw InputException.unreadable(recording.path(), missing);
    }
    return List.of(only);
  }

  /** Null at the end. */
  private @Nullable Piece next() {
    Piece piece = file.next();
    if (comparison != null && piece instanceof Piece.Pcm pcm) {
      comparison.add(pcm);
    }
    if (comparison != null && piece == null && comparison.findsUnrelated()) {
      listener.passedOver(
          recording,
          "its "
              + file.track().channels()
              + " channels seem to carry different stations, and were searched only as a mix",
          PlaybackListener.Remedy.SPLIT_CHANNELS);
    }
    return piece;
  }

  @Override
  public void close() {
    file.close();
  }

  private void noteOtherTracks() {
    List<AudioTrack> all = file.tracks();
    List<AudioTrack> others =
        settings.file().track().fitting(all).stream()
            .filter(track -> !track.equals(file.track()))
            .toList();
    if (!others.isEmpty()) {
      listener.passedOver(
          recording,
          "only "
              + TrackChoice.list(List.of(file.track()), all)
              + " was searched, and not "
              + TrackChoice.list(others, all),
          PlaybackListener.Remedy.CHOOSE_TRACK);
    }
  }
}
