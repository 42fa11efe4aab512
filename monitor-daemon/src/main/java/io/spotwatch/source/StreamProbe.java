package io.spotwatch.source;

import io.spotwatch.audio.PcmConverter;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.AudioStream;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.Decoder;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.relay.Dialer;
import java.io.IOException;
import java.time.Duration;
import java.util.DoubleSummaryStatistics;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * What a few seconds of a stream showed.
 *
 * @param levelDbfs of the chosen track and input
 * @param warning what would go wrong with it, if anything is known to
 */
public record StreamProbe(
    String container, List<Track> tracks, double levelDbfs, @Nullable String warning) {
  private static final Duration PATIENCE = Duration.ofSeconds(20);
  private static final long LISTENED_SAMPLES = Samples.ofSeconds(3);
  private static final double SILENT_DBFS = -60;

  /** {@code number} is what the key "track" takes. */
  public record Track(int number, String description, int channels, boolean chosen) {}

  /** Connects, listens and hangs up, within a limit of time. */
  public static StreamProbe of(StreamSettings settings, Ffmpeg ffmpeg, Dialer dialer)
      throws IOException {
    CompletableFuture<Boolean> isLate =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    try (AudioStream stream =
        new AudioStream(settings.url(), settings.track(), PATIENCE, ffmpeg, dialer)) {
      CompletableFuture<Void> unused = isLate.thenRun(stream::close);
      Decoder.Opened opened = stream.open();
      settings.input().requireIn(opened.format());
      DoubleSummaryStatistics squares = new DoubleSummaryStatistics();
      PcmConverter converter =
          new PcmConverter(
              opened.format(),
              settings.input(),
              (samples, count) ->
                  IntStream.range(0, count)
                      .forEach(at -> squares.accept(Math.pow(samples[at] / 32768.0, 2))));
      while (squares.getCount() < LISTENED_SAMPLES) {
        if (stream.next() instanceof Piece.Pcm pcm) {
          converter.write(pcm.bytes(), 0, pcm.length());
        }
      }
      List<AudioTrack> all = opened.contents().tracks();
      double level =
          Math.max(Samples.FLOOR_DBFS, Math.round(100 * Math.log10(squares.getAverage())) / 10.0);
      return new StreamProbe(
          opened.contents().container(),
          all.stream()
              .map(
                  track ->
                      new Track(
                          all.indexOf(track) + 1,
                          track.describe(),
                          track.channels(),
                          track.index() == opened.track().index()))
              .toList(),
          level,
          opened.contents().container().equals("dash")
              ? StreamSource.DASH_WARNING
              : level < SILENT_DBFS ? "It is silent just now." : null);
    } catch (IOException failure) {
      throw isLate.getNow(false)
          ? new IOException("too little audio came within " + PATIENCE.toSeconds() + " s", failure)
          : failure;
    } finally {
      isLate.complete(false);
    }
  }
}
