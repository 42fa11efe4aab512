package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.function.DoubleFunction;

/**
 * A live HLS origin that is told what it airs, and publishes each segment once it has aired. Its
 * times are seconds from the start of the broadcast.
 */
public final class Packager {
  /**
   * A segment in the playlist.
   *
   * @param run how often the numbers have restarted before it
   */
  public record Slot(
      Cut.Piece piece,
      Cut.Piece init,
      double airedAt,
      double publishedAt,
      boolean isSpliced,
      int run,
      long number) {}

  private final List<Slot> slots = new ArrayList<>();
  private final List<Double> publishedAt = new ArrayList<>();
  private final Map<String, byte[]> files = new HashMap<>();
  private int window = 10;
  private double delaySeconds;
  private DoubleFunction<Instant> dates = at -> null;
  private double now;
  private boolean isSpliced;
  private int run;
  private long number;
  private double endsAt = Double.MAX_VALUE;

  public Packager window(int segments) {
    window = segments;
    return this;
  }

  /** {@code dates} gives the date of what aired at a time; null for none. */
  public Packager dated(DoubleFunction<Instant> dates) {
    this.dates = dates;
    return this;
  }

  public Packager delayed(double seconds) {
    delaySeconds = seconds;
    return this;
  }

  public Packager air(Cut cut) {
    return air(cut, 0, cut.pieces().size());
  }

  public Packager air(Cut cut, int from, int to) {
    for (Cut.Piece piece : cut.pieces().subList(from, to)) {
      add(piece, cut.init(), now, now + piece.seconds());
      now += piece.seconds();
    }
    return this;
  }

  /** Puts a discontinuity before what comes next. */
  public Packager splice() {
    isSpliced = true;
    return this;
  }

  /** Begins a new playlist, whose first segment has this number. */
  public Packager restart(long firstNumber) {
    run++;
    number = firstNumber;
    return this;
  }

  /** Time passes, and nothing is made of it. */
  public Packager lose(double seconds) {
    now += seconds;
    return this;
  }

  /** Publishes its last segments again under new numbers, all at once. */
  public Packager replay(int segments) {
    for (Slot slot : List.copyOf(slots.subList(slots.size() - segments, slots.size()))) {
      isSpliced |= slot.isSpliced;
      add(slot.piece, slot.init, slot.airedAt, now);
    }
    return this;
  }

  /**
   * Publishes other segments of the seconds that have just aired, all at once and a little late.
   */
  public Packager resend(Cut cut, int from, int to) {
    for (Cut.Piece piece : cut.pieces().subList(from, to)) {
      add(piece, cut.init(), piece.offsetSeconds(), now + 4);
    }
    return this;
  }

  public Packager end() {
    endsAt = now + delaySeconds;
    return this;
  }

  /** How far the broadcast has been described. */
  public double seconds() {
    return now;
  }

  public List<Slot> slots() {
    return slots;
  }

  /** The playlist "live.m3u8" as it stands at a time, or a segment; null if there is none. */
  public byte[] file(String name, double at) {
    return name.equals("live.m3u8") ? playlist(at).getBytes(UTF_8) : files.get(name);
  }

  public String playlist(double at) {
    // Nothing compares as equal, so this is the number that have been published.
    int to = -1 - Collections.binarySearch(publishedAt, at, (one, time) -> one > time ? 1 : -1);
    int from = to;
    while (from > 0 && to - from < window && slots.get(from - 1).run == slots.get(to - 1).run) {
      from--;
    }
    StringBuilder text = new StringBuilder("#EXTM3U\n#EXT-X-VERSION:7\n#EXT-X-TARGETDURATION:6\n");
    text.append("#EXT-X-MEDIA-SEQUENCE:").append(from < to ? slots.get(from).number : 0);
    Cut.Piece init = null;
    for (Slot slot : slots.subList(from, to)) {
      text.append(slot.isSpliced && !slot.equals(slots.get(from)) ? "\n#EXT-X-DISCONTINUITY" : "");
      if (slot.init != null && !slot.init.equals(init)) {
        text.append("\n#EXT-X-MAP:URI=\"").append(slot.init.name()).append('"');
      }
      init = slot.init;
      Instant date = dates.apply(slot.airedAt);
      text.append(date == null ? "" : "\n#EXT-X-PROGRAM-DATE-TIME:" + date);
      text.append(String.format(Locale.ROOT, "\n#EXTINF:%.6f,\n", slot.piece.seconds()));
      text.append(slot.piece.name());
    }
    return text + (at >= endsAt ? "\n#EXT-X-ENDLIST\n" : "\n");
  }

  private void add(Cut.Piece piece, Cut.Piece init, double airedAt, double doneAt) {
    slots.add(new Slot(piece, init, airedAt, doneAt + delaySeconds, isSpliced, run, number++));
    publishedAt.add(doneAt + delaySeconds);
    isSpliced = false;
    files.put(piece.name(), piece.bytes());
    if (init != null) {
      files.put(init.name(), init.bytes());
    }
  }
}
