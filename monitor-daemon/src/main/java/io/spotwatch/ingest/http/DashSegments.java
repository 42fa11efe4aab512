package io.spotwatch.ingest.http;

import io.spotwatch.audio.playlist.Resource;
import io.spotwatch.audio.playlist.Segment;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** The segments of one representation in one period, as its template describes them. */
final class DashSegments {
  private static final Pattern FIELD = Pattern.compile("\\$(\\w*)(?:%0(\\d{1,2})d)?\\$");
  private static final long SHORTEST_MICROS = 100_000;

  /** A segment that only the clock announces is given this long to reach the server. */
  private static final long PUBLISHING_MICROS = 1_000_000;

  /** So many segments of one length in a row, from a time in the template's ticks. */
  private record Series(long startTicks, long lengthTicks, long count, long firstNumber) {}

  private final DashElement sound;
  private final List<DashElement> templates;
  private final long epochMicros;
  private final long startMicros;
  private final long endMicros;
  private final long ticksPerSecond;
  private final long firstTicks;

  /** The period's start and end count from {@code epochMicros}. */
  DashSegments(DashElement sound, long epochMicros, long startMicros, long endMicros)
      throws IOException {
    this.sound = sound;
    this.epochMicros = epochMicros;
    this.startMicros = startMicros;
    this.endMicros = endMicros;
    templates = sound.inherited("SegmentTemplate");
    if (templates.isEmpty()) {
      throw new IOException("its manifest has no SegmentTemplate; use the station's HLS address");
    }
    ticksPerSecond = Math.max(1, number("timescale", 1));
    firstTicks = number("presentationTimeOffset", 0);
  }

  /** Adds those that exist {@code nowMicros} after the epoch, and are within the window. */
  void addTo(List<Segment> segments, long nowMicros, long windowMicros) {
    long untilTicks = ticksAt(Math.min(endMicros, nowMicros - PUBLISHING_MICROS));
    List<Series> all = timeline(untilTicks);
    if (all.isEmpty()) {
      return;
    }
    Series last = all.get(all.size() - 1);
    long newestMicros = microsAt(last.startTicks + last.count * last.lengthTicks);
    boolean isUnderWay =
        microsAt(all.get(0).startTicks) < nowMicros
            && newestMicros > nowMicros + microsAt(firstTicks + last.lengthTicks) - startMicros;
    long fromTicks =
        ticksAt((endMicros < nowMicros || isUnderWay ? nowMicros : newestMicros) - windowMicros);
    // Some manifests announce segments that are still to be made.
    long lastMicros = isUnderWay ? nowMicros : Long.MAX_VALUE;
    String base = sound.base().toString();
    String init = attribute("initialization");
    for (Series series : all) {
      for (long index = Math.max(0, (fromTicks - series.startTicks) / series.lengthTicks);
          index < series.count;
          index++) {
        long ticks = series.startTicks + index * series.lengthTicks;
        long from = microsAt(ticks);
        long to = microsAt(ticks + series.lengthTicks);
        if (to - from >= SHORTEST_MICROS && from < endMicros && to <= lastMicros) {
          String media = expand(attribute("media"), series.firstNumber + index, ticks);
          segments.add(
              new Segment(
                  from / 1000,
                  to / 1000,
                  to - from,
                  epochMicros + from,
                  ticks <= firstTicks && startMicros > 0,
                  Segment.Content.plain(Resource.whole(base, media)),
                  init.isEmpty()
                      ? null
                      : Segment.Content.plain(Resource.whole(base, expand(init, 0, 0)))));
        } else if (series.count > 1) {
          break;
        }
      }
    }
  }

  /** With no timeline, or one that repeats without end, the clock says how many there are. */
  private List<Series> timeline(long untilTicks) {
    List<DashElement> entries =
        templates.stream()
            .flatMap(template -> template.children("SegmentTimeline").stream())
            .limit(1)
            .flatMap(timeline -> timeline.children("S").stream())
            .toList();
    long number = number("startNumber", 1);
    if (entries.isEmpty()) {
      long length = number("duration", 0);
      return length <= 0
          ? List.of()
          : List.of(
              new Series(firstTicks, length, countUntil(untilTicks, firstTicks, length), number));
    }
    List<Series> all = new ArrayList<>();
    long ticks = 0;
    for (int at = 0; at < entries.size(); at++) {
      DashElement entry = entries.get(at);
      ticks = entry.number("t", ticks);
      long length = Math.max(1, entry.number("d", 1));
      long until =
          at + 1 < entries.size() ? entries.get(at + 1).number("t", untilTicks) : untilTicks;
      long count =
          entry.number("r", 0) < 0 ? countUntil(until, ticks, length) : entry.number("r", 0) + 1;
      all.add(new Series(ticks, length, count, number));
      ticks = Math.addExact(ticks, Math.multiplyExact(count, length));
      number += count;
    }
    return all;
  }

  /** The last segment of a period that is over may be cut short. */
  private long countUntil(long untilTicks, long fromTicks, long lengthTicks) {
    long slack = untilTicks == ticksAt(endMicros) ? lengthTicks - 1 : 0;
    return Math.max(0, (untilTicks - fromTicks + slack) / lengthTicks);
  }

  private long microsAt(long ticks) {
    long since = ticks - firstTicks;
    return startMicros
        + since / ticksPerSecond * 1_000_000
        + since % ticksPerSecond * 1_000_000 / ticksPerSecond;
  }

  private long ticksAt(long micros) {
    return firstTicks
        + (long) Math.min(Long.MAX_VALUE / 2.0, (micros - startMicros) / 1e6 * ticksPerSecond);
  }

  private String attribute(String name) {
    return templates.stream()
        .map(one -> one.own(name))
        .filter(value -> !value.isEmpty())
        .findFirst()
        .orElse("");
  }

  private long number(String name, long otherwise) {
    return attribute(name).isEmpty() ? otherwise : Long.parseLong(attribute(name));
  }

  private String expand(String template, long number, long ticks) {
    Map<String, String> values =
        Map.of(
            "",
            "$",
            "RepresentationID",
            sound.own("id"),
            "Bandwidth",
            sound.own("bandwidth"),
            "Number",
            "" + number,
            "Time",
            "" + ticks);
    return FIELD
        .matcher(template)
        .replaceAll(
            field -> {
              String value = values.getOrDefault(field.group(1), field.group());
              int width = field.group(2) == null ? 0 : Integer.parseInt(field.group(2));
              return Matcher.quoteReplacement(
                  "0".repeat(Math.max(0, width - value.length())) + value);
            });
  }
}
