package io.spotwatch.ingest.http;

import io.spotwatch.audio.Timeline;
import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import io.spotwatch.audio.playlist.MediaPlaylist;
import io.spotwatch.audio.playlist.Segment;
import io.spotwatch.audio.playlist.Variants;
import java.io.IOException;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.OffsetDateTime;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import okhttp3.HttpUrl;

/** Reads a live DASH manifest (ISO/IEC 23009-1) as a playlist of dated segments. */
final class DashManifest {
  private static final Pattern ROOT = Pattern.compile("<(\\w+:)?MPD[\\s>]");
  private static final Set<String> SECONDARY_ROLES = Set.of("description", "commentary");

  /** Of a longer window, no more than this is listed. */
  private static final long LONGEST_WINDOW_MICROS = 10 * 60_000_000L;

  private static final long USUAL_WINDOW_MICROS = 60_000_000;

  private final DashElement root;
  private final List<DashElement> periods;
  private final TrackChoice choice;

  DashManifest(String text, HttpUrl url, TrackChoice choice) throws IOException {
    root = DashElement.parse(text, url);
    periods = root.children("Period").stream().filter(one -> !soundsIn(one).isEmpty()).toList();
    this.choice = choice;
    if (!root.get("type").equals("dynamic")) {
      throw new NotLiveException("its manifest is a finished recording");
    } else if (periods.isEmpty()) {
      throw new IOException("it has no sound track");
    }
  }

  static boolean isOne(String text) {
    return ROOT.matcher(text).find();
  }

  /** Those of its latest period. */
  Variants variants() throws IOException {
    return variantsOf(periods.get(periods.size() - 1), choice);
  }

  /** A segment's place is its start in milliseconds, since a manifest need not number them. */
  MediaPlaylist segmentsAt(Instant now) throws IOException {
    try {
      String began = root.get("availabilityStartTime");
      boolean hasOffset = began.matches(".*(Z|[+-]\\d\\d:\\d\\d)");
      long epochMicros =
          Timeline.micros(OffsetDateTime.parse(hasOffset ? began : began + "Z").toInstant());
      long windowMicros =
          Math.min(LONGEST_WINDOW_MICROS, root.micros("timeShiftBufferDepth", USUAL_WINDOW_MICROS));
      List<Segment> segments = new ArrayList<>();
      long startMicros = 0;
      for (int at = 0; at < periods.size(); at++) {
        DashElement period = periods.get(at);
        startMicros = period.micros("start", startMicros);
        long endMicros = startMicros + period.micros("duration", Long.MAX_VALUE / 2);
        endMicros =
            at + 1 < periods.size() ? periods.get(at + 1).micros("start", endMicros) : endMicros;
        new DashSegments(chosenIn(period), epochMicros, startMicros, endMicros)
            .addTo(segments, Timeline.micros(now) - epochMicros, windowMicros);
        startMicros = endMicros;
      }
      long longest = segments.stream().mapToLong(Segment::lengthMicros).max().orElse(2_000_000);
      return new MediaPlaylist(segments, longest, false);
    } catch (DateTimeException | IllegalArgumentException | ArithmeticException malformed) {
      throw new IOException("the manifest is malformed: " + malformed.getMessage(), malformed);
    }
  }

  /** A period that is spliced in need not have the language of the rest. */
  private DashElement chosenIn(DashElement period) throws IOException {
    Variants.Variant chosen = variantsOf(period, choice).wanted().get(0);
    DashElement sound = soundsIn(period).get(chosen.track().index());
    if (!sound.inherited("ContentProtection").isEmpty()) {
      throw new IOException("it is encrypted with DRM; ask the station for another address");
    }
    return sound;
  }

  private static Variants variantsOf(DashElement period, TrackChoice choice) throws IOException {
    List<Variants.Variant> all = new ArrayList<>();
    for (DashElement sound : soundsIn(period)) {
      List<String> roles = sound.inherited("Role").stream().map(role -> role.get("value")).toList();
      AudioTrack track =
          new AudioTrack(
              all.size(),
              List.of(),
              sound.get("codecs"),
              2,
              sound.get("lang"),
              "",
              roles.contains("main"),
              roles.stream().anyMatch(SECONDARY_ROLES::contains)
                  || !sound.inherited("Accessibility").isEmpty());
      all.add(new Variants.Variant(sound.get("id"), track, true, sound.number("bandwidth", 0)));
    }
    return Variants.choose(all, choice);
  }

  private static List<DashElement> soundsIn(DashElement period) {
    return period.children("AdaptationSet").stream()
        .flatMap(set -> set.children("Representation").stream())
        .filter(
            one ->
                one.get("contentType").equals("audio") || one.get("mimeType").startsWith("audio/"))
        .toList();
  }
}
