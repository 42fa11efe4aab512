package io.spotwatch.support;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.FileOptions;
import io.spotwatch.ingest.file.Playback;
import io.spotwatch.ingest.file.PlaybackListener;
import io.spotwatch.ingest.file.PlaybackSettings;
import io.spotwatch.ingest.file.Playlist;
import io.spotwatch.ingest.file.Recording;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * What the matcher finds in a file, timed by the decoding path alone.
 *
 * @param messages the warnings, and the error if there was one
 */
public record Findings(List<Heard> airings, double missingSeconds, List<String> messages) {
  private static final Catalog ADS =
      new Catalog(
          List.of(
              Studio.template("coffee", Studio.COFFEE.toSamples()),
              Studio.template("tyres", Studio.TYRES.toSamples())),
          MatcherSettings.DEFAULT);

  /** One airing. */
  public record Heard(String id, double startSeconds, boolean complete) {}

  public static Findings of(Path file, Backend backend) {
    return of(file, FileOptions.DEFAULT, backend);
  }

  public static Findings of(Path file, FileOptions options, Backend backend) {
    List<String> messages = new ArrayList<>();
    List<Heard> heard = new ArrayList<>();
    FakeInput input = new FakeInput(180);
    Playback playback =
        new Playback(
            Playlist.of(Recording.of(file, null)),
            new PlaybackSettings(options, InputSelector.MIX, 0, null),
            (station, programme) -> input,
            backend.ffmpeg(),
            new PlaybackListener() {
              @Override
              public void warning(String message) {
                messages.add(message);
              }

              @Override
              public void passedOver(Recording recording, String what, Remedy remedy) {
                messages.add(what);
              }

              @Override
              public void unreadable(Recording recording, String message) {
                messages.add("error: " + message);
              }
            });
    try {
      while (!playback.isPlayed()) {
        playback.step();
      }
    } catch (InterruptedException unexpected) {
      throw new AssertionError(unexpected);
    }
    if (input.feed != null) {
      for (Airing airing : Matcher.findAll(ADS, Profile.LINE, input.samples())) {
        double start = input.feed.offsets().microsAt(airing.startSample()).orElseThrow() / 1e6;
        heard.add(new Heard(airing.template().id(), start, airing.complete()));
      }
    }
    return new Findings(heard, Samples.toSeconds(input.lostSamples), messages);
  }

  public boolean isRefused() {
    return messages.stream().anyMatch(message -> message.startsWith("error: "));
  }

  /** Whether the whole ad was found within a tenth of a second of this time. */
  public boolean has(String id, double startSeconds) {
    return airings.stream()
        .anyMatch(
            one ->
                one.id.equals(id)
                    && one.complete
                    && Math.abs(one.startSeconds - startSeconds) <= 0.1);
  }
}
