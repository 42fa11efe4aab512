package io.spotwatch.ingest.live;

import io.spotwatch.audio.SampleRing;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import org.jspecify.annotations.Nullable;

/**
 * What a few seconds of a stream showed.
 *
 * @param levelDbfs of the chosen track and input
 * @param timedBy "playlist" or "arrival"
 * @param warning what would go wrong with it, if anything is known to
 */
public record StreamProbe(
    String container,
    List<Track> tracks,
    double levelDbfs,
    String timedBy,
    @Nullable String warning) {
  /** Long enough for a playlist of ten-second segments to show that it grows. */
  private static final Duration STALL_TIMEOUT = Duration.ofSeconds(20);

  private static final Duration PATIENCE = Duration.ofSeconds(30);
  private static final int LISTENED_SAMPLES = 2 * Samples.RATE;
  private static final double SILENT_DBFS = -60;

  /** {@code number} is what the key "track" takes. */
  public record Track(int number, String description, int channels, boolean chosen) {}

  /** Listens as a channel would, until it has heard a little, within a limit of time. */
  public static StreamProbe of(StreamSettings settings, Ffmpeg ffmpeg, Http http, Clock clock)
      throws IOException {
    Ear ear = new Ear();
    StreamSettings briefly =
        new StreamSettings(
            settings.url(),
            settings.track(),
            settings.input(),
            STALL_TIMEOUT,
            settings.userAgent());
    Station station = Station.of(briefly, ffmpeg, http, null, ear, clock);
    StreamConnection connection = new StreamConnection(station, 0, offer -> ear.offer = offer);
    CompletableFuture<Boolean> isLate =
        new CompletableFuture<Boolean>()
            .completeOnTimeout(true, PATIENCE.toMillis(), TimeUnit.MILLISECONDS);
    CompletableFuture<Void> unused = isLate.thenRun(connection::close);
    Feed feed = station.feed().feed();
    try {
      while (feed.ring().position() - feed.timeline().doubtedSamples(0, feed.ring().position())
          < LISTENED_SAMPLES) {
        connection.read();
      }
    } catch (IOException failure) {
      throw isLate.getNow(false) ? new IOException(connection.explainStall(), failure) : failure;
    } finally {
      isLate.complete(false);
      connection.close();
      connection.finish();
    }
    return ear.findings(feed.ring());
  }

  /** A channel that only keeps the latest seconds. */
  private static final class Ear implements AudioInput, Feed.Reader {
    private StreamConnection.@Nullable Offer offer;
    private boolean isDated;

    StreamProbe findings(SampleRing ring) {
      short[] samples = new short[LISTENED_SAMPLES];
      boolean unused = ring.read(ring.position() - samples.length, samples, samples.length);
      double level = Math.round(10 * Samples.dbfs(samples, samples.length)) / 10.0;
      StreamConnection.Offer heard = Objects.requireNonNull(offer);
      List<AudioTrack> all = heard.tracks();
      return new StreamProbe(
          heard.format(),
          all.stream()
              .map(
                  track ->
                      new Track(
                          all.indexOf(track) + 1,
                          track.describe(),
                          track.channels(),
                          track.index() == heard.chosen().index()))
              .toList(),
          level,
          isDated ? "playlist" : "arrival",
          level < SILENT_DBFS ? "It is silent just now." : null);
    }

    @Override
    public String channel() {
      return "test";
    }

    @Override
    public Feed open(Feed.Origin origin) {
      return new Feed(origin, new SampleRing(LISTENED_SAMPLES, 0), this);
    }

    @Override
    public void dated(boolean byPlaylist) {
      isDated = byPlaylist;
    }

    @Override
    public void down(String reason) {}

    @Override
    public void count(Fault fault) {}

    @Override
    public void behind(double seconds) {}

    @Override
    public void release() {}

    @Override
    public void wake() {}

    @Override
    public void lost(long samples) {}
  }
}
