package io.spotwatch.ingest.live;

import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.base.net.Http;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import java.sql.Connection;
import java.time.Duration;
import java.util.List;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A network stream. */
public final class StreamSource extends LiveSource {
  private static final Logger LOG = LoggerFactory.getLogger(StreamSource.class);

  private final Station station;
  private String lastTracks = "";

  /** With {@code shared}, it takes its bytes from that where it can. */
  public StreamSource(
      StreamSettings settings,
      Ffmpeg ffmpeg,
      Http http,
      @Nullable SharedStream shared,
      AudioInput input,
      Clock clock) {
    this(Station.of(settings, ffmpeg, http, shared, input, clock));
  }

  private StreamSource(Station station) {
    super(List.of(station.feed()), station.clock());
    this.station = station;
  }

  @Override
  Connection connect(int failures) {
    return new StreamConnection(station, failures, this::logChoice);
  }

  @Override
  Duration memory() {
    return station.cursor().window();
  }

  private void logChoice(StreamConnection.Offer offer) {
    String tracks =
        TrackChoice.list(List.of(offer.chosen()), offer.tracks())
            + ", of "
            + TrackChoice.list(offer.tracks(), offer.tracks());
    if (offer.tracks().size() > 1 && !tracks.equals(lastTracks)) {
      LOG.info("Listening to {}. The keys program, language and track choose another.", tracks);
    }
    lastTracks = tracks;
  }
}
