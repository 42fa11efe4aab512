package io.spotwatch.audio.decode;

import java.time.Duration;
import java.util.Locale;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** Says where a recording is not as it should be, in a few lines however bad it is. */
final class FlawLog {
  /** Ends every warning after which an airing's time cannot be vouched for. */
  static final String DOUBT = "later times may be wrong";

  private static final int MAX_LINES = 8;

  /** Complaints this near to each other, or to a gap, are about the same damage. */
  private static final long SAME_PLACE_MICROS = 3_000_000;

  /**
   * A recording that begins or ends in mid-frame draws a few complaints there, and has lost
   * nothing.
   */
  private static final long EDGE_MICROS = 500_000;

  private static final int EDGE_COMPLAINTS = 8;

  private final String name;
  private final Consumer<String> warnings;
  private int lines;
  private int unlisted;
  private boolean hasDoubted;
  private long lastPlaceMicros = -SAME_PLACE_MICROS;
  private long missingMicros;
  private @Nullable String complaint;
  private boolean complaintIsOfTimed;
  private long complaintMicros;
  private int complaints;

  FlawLog(String name, Consumer<String> warnings) {
    this.name = name;
    this.warnings = warnings;
  }

  /** Something of the whole file, or of its end. */
  void warn(String text) {
    warnings.accept(name + ": " + text);
  }

  /** A gap that the timestamps measure. Only they say that the time really passed. */
  void missing(long atMicros, long micros) {
    complaint = null;
    missingMicros += micros;
    list(
        atMicros,
        length(micros) + " of audio are missing at " + place(atMicros) + ", and count as not heard",
        micros < 1_000_000 ? null : "if its timestamps jumped while no time passed, " + DOUBT);
    lastPlaceMicros += micros;
  }

  /** A gap that is estimated from the number of bytes that could not be read. */
  void unreadable(long atMicros, long micros) {
    complaint = null;
    missingMicros += micros;
    list(
        atMicros,
        "it is damaged at "
            + place(atMicros)
            + ", and about "
            + length(micros)
            + " count as not heard",
        "the format has no timestamps, so " + DOUBT);
    lastPlaceMicros += micros;
  }

  /** A jump of the timestamps that is not followed. */
  void discontinuity(long atMicros, long micros) {
    complaint = null;
    list(
        atMicros,
        "its timestamps jump "
            + length(Math.abs(micros))
            + (micros < 0 ? " back at " : " ahead at ")
            + place(atMicros)
            + ", as where recordings were joined",
        "it is taken to go straight on, so " + DOUBT);
  }

  void joined(long atMicros) {
    complaint = null;
    list(
        atMicros,
        "another file is joined on at " + place(atMicros),
        "it is taken to go straight on, so " + DOUBT);
  }

  void endsEarly(long atMicros, long statedMicros) {
    complaint = null;
    warn(
        "its audio ends at "
            + place(atMicros)
            + ", though its header says "
            + place(statedMicros)
            + "; if a part is missing from its middle, "
            + DOUBT);
  }

  /** It is held back for a moment, since a gap may follow that says more. */
  void complaint(long atMicros, String text, boolean isTimed) {
    if (complaint == null && atMicros - lastPlaceMicros >= SAME_PLACE_MICROS) {
      complaint = text;
      complaintIsOfTimed = isTimed;
      complaintMicros = atMicros;
      complaints = 0;
    }
    complaints++;
  }

  /** Notes that the audio has gone on to here. */
  void reached(long micros) {
    if (complaint != null && micros - complaintMicros >= SAME_PLACE_MICROS) {
      listComplaint(complaintMicros < EDGE_MICROS);
    }
  }

  void ended(long atMicros) {
    if (complaint != null) {
      listComplaint(complaintMicros < EDGE_MICROS || atMicros - complaintMicros < EDGE_MICROS);
    }
    if (unlisted > 0) {
      warn(
          "it has "
              + unlisted
              + " more such flaws, up to "
              + place(lastPlaceMicros)
              + ". In all, "
              + length(missingMicros)
              + " count as not heard");
      unlisted = 0;
    }
  }

  /** Like 0:41:07.5. */
  static String place(long micros) {
    Duration time = Duration.ofMillis((micros + 50_000) / 100_000 * 100);
    return String.format(
        Locale.ROOT,
        "%d:%02d:%02d.%d",
        time.toHours(),
        time.toMinutesPart(),
        time.toSecondsPart(),
        time.toMillisPart() / 100);
  }

  static String length(long micros) {
    return String.format(Locale.ROOT, micros < 1_000_000 ? "%.2f s" : "%.1f s", micros / 1e6);
  }

  private void listComplaint(boolean isAtAnEdge) {
    if (!isAtAnEdge || complaints > EDGE_COMPLAINTS) {
      list(
          complaintMicros,
          "it is damaged at " + place(complaintMicros) + " (ffmpeg: " + complaint + ")",
          complaintIsOfTimed ? null : "the format has no timestamps, so " + DOUBT);
    }
    complaint = null;
  }

  /** The first doubt is always told, however much came before it. */
  private void list(long atMicros, String what, @Nullable String doubt) {
    lastPlaceMicros = atMicros;
    if (lines++ < MAX_LINES || (doubt != null && !hasDoubted)) {
      warn(doubt == null ? what : what + "; " + doubt);
    } else {
      unlisted++;
    }
    hasDoubted |= doubt != null;
  }
}
