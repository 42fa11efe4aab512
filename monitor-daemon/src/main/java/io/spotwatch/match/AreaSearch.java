package io.spotwatch.match;

import java.util.ArrayList;
import java.util.List;

/** Finds templates in binary areas that were stored earlier, with no need for the audio. */
public final class AreaSearch {
  private AreaSearch() {}

  /**
   * The airings of a catalog's templates, which must all use the area spotter. Frame {@code f} of
   * {@code areas} stands for sample {@code f * Spectrum.HOP_SAMPLES}.
   */
  public static List<Airing> findAll(Catalog catalog, Profile profile, long[] areas) {
    List<Airing> airings = new ArrayList<>();
    Matcher matcher = new Matcher(catalog, profile, 0, airings::add);
    for (long bits : areas) {
      matcher.acceptAreas(bits);
    }
    matcher.conclude();
    return airings;
  }
}
