package io.spotwatch.audit.report;

import com.google.errorprone.annotations.FormatMethod;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Loudness;
import io.spotwatch.base.event.Pictures;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** What is unusual about an airing, in words. */
public final class Remarks {
  private Remarks() {}

  /** Empty for an ordinary, whole airing. */
  public static String on(Detection found) {
    List<String> remarks = new ArrayList<>();
    if (found.templateStartSeconds() > 0 || found.templateEndSeconds() < found.templateSeconds()) {
      remarks.add(
          format(
              "heard %.1f-%.1f of %.1f s",
              found.templateStartSeconds(), found.templateEndSeconds(), found.templateSeconds()));
    }
    found
        .gaps()
        .forEach(
            gap ->
                remarks.add(
                    format(
                        "gap at %.1f-%.1f s",
                        gap.templateStartSeconds(), gap.templateEndSeconds())));
    if (Math.abs(found.speed() - 1) >= 0.003) {
      remarks.add(
          format(
              "%.1f %% %s",
              Math.abs(found.speed() - 1) * 100, found.speed() > 1 ? "fast" : "slow"));
    }
    if (!found.alternatives().isEmpty()) {
      remarks.add("or " + String.join(", ", found.alternatives()));
    }
    Pictures pictures = found.pictures();
    if (pictures != null && !pictures.seen()) {
      remarks.add("no pictures");
    } else if (found.wasToldByPictures()) {
      remarks.add("told by its pictures");
    }
    Loudness loudness = found.loudness();
    if (loudness != null) {
      remarks.add(
          loudness.integratedLufs() == null || loudness.truePeakDbtp() == null
              ? "loudness not measured"
              : format(
                  "%.1f LUFS, %.1f dBTP, %s %s",
                  loudness.integratedLufs(),
                  loudness.truePeakDbtp(),
                  Boolean.TRUE.equals(loudness.pass()) ? "passes" : "fails",
                  loudness.standard()));
    }
    if (found.reviewed() != null) {
      remarks.add(found.reviewed() + " in review");
    }
    if (Boolean.TRUE.equals(found.backfilled())) {
      remarks.add("backfilled");
    }
    if (found.airedOutOfFlight()) {
      remarks.add("out of flight");
    }
    return String.join("; ", remarks);
  }

  @FormatMethod
  private static String format(String pattern, Object... values) {
    return String.format(Locale.ROOT, pattern, values);
  }
}
