package io.spotwatch.ingest.file;

import java.time.Duration;
import java.time.Instant;
import java.util.Locale;
import java.util.Optional;

/** What there is to warn of where one of a logger's files ends and the next begins. */
final class Joins {
  private static final long SEAMLESS_MILLIS = RecordingFeedWriter.SEAMLESS_MICROS / 1000;

  private Joins() {}

  static Optional<String> hole(Recording file, Instant end, Instant nextStart) {
    long holeMillis = Duration.between(end, nextStart).toMillis();
    if (holeMillis < SEAMLESS_MILLIS) {
      return Optional.empty();
    }
    boolean mayBeLate =
        leavesRoom(file, end) && holeMillis % file.precision().toMillis() > SEAMLESS_MILLIS;
    return Optional.of(
        file.path()
            + ": it ends "
            + describe(holeMillis)
            + " before the next file begins, and that time counts as not heard"
            + (mayBeLate
                ? ". Its name does not give the second, so if it began late, its times are early"
                : ""));
  }

  /** A logger that is started at 06:40 may still name its file for 06:00. */
  static Optional<String> lateStart(Recording file, Instant end) {
    long lateMillis = file.path().toFile().lastModified() - end.toEpochMilli();
    return leavesRoom(file, end)
            && lateMillis > 2 * SEAMLESS_MILLIS
            && lateMillis < file.precision().toMillis()
        ? Optional.of(
            file.path()
                + ": by when it was last written, it began "
                + describe(lateMillis)
                + " after the time in its name. If so, its times are that much early")
        : Optional.empty();
  }

  /** As {@link RecordingFeedWriter.Mismatches} hears of it. */
  static String mismatch(Recording file, long aheadMicros, long repeatedMicros) {
    String amount = describe(Math.abs(aheadMicros) / 1000);
    return repeatedMicros == 0
        ? file.path()
            + ": it begins "
            + amount
            + " before the previous file ends. Both were searched, and an airing in both counts once. "
            + "If they hold different audio, its times are wrong: check the names and their time zone"
        : file.path()
            + ": its first "
            + describe(repeatedMicros / 1000)
            + " repeat the previous file, and were left out. The names say otherwise, so its times may be "
            + amount
            + (aheadMicros > 0 ? " late" : " early");
  }

  /** A file that fills its hour or minute cannot have begun late in it. */
  private static boolean leavesRoom(Recording file, Instant end) {
    long unitMillis = file.precision().toMillis();
    long overMillis =
        Duration.between(file.requireStart(), end).toMillis() % Math.max(1, unitMillis);
    return overMillis > SEAMLESS_MILLIS && unitMillis - overMillis > SEAMLESS_MILLIS;
  }

  private static String describe(long millis) {
    return millis < 120_000
        ? String.format(Locale.ROOT, "%.1f s", millis / 1000.0)
        : millis < 7_200_000
            ? Math.round(millis / 60_000.0) + " min"
            : Math.round(millis / 3_600_000.0) + " h";
  }
}
