package io.spotwatch.match.engine;

import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.spotter.area.AreaHistory;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Finds templates in binary areas that were stored earlier, with no need for the audio. */
public final class AreaSearch {
  private AreaSearch() {}

  /**
   * The airings of a catalog's templates, which must all use the area spotter. Frame {@code f} of
   * {@code areas} stands for sample {@code f * Spectrum.HOP_SAMPLES}.
   */
  public static List<Airing> findAll(Catalog catalog, long[] areas) {
    byte[] unknownLevels = new byte[areas.length];
    Arrays.fill(unknownLevels, AreaHistory.UNKNOWN_LEVEL_DB);
    return findAll(catalog, areas, unknownLevels);
  }

  /** The same, where each frame's level was stored too. */
  public static List<Airing> findAll(Catalog catalog, long[] areas, byte[] levelsDb) {
    List<Airing> airings = new ArrayList<>();
    Matcher matcher = new Matcher(catalog, Profile.LINE, 0, airings::add);
    for (int frame = 0; frame < areas.length; frame++) {
      matcher.acceptAreas(areas[frame], levelsDb[frame]);
    }
    matcher.conclude();
    return airings;
  }

  /** Stored features are binary areas, whatever spotter the templates were loaded for. */
  public static Catalog catalogOf(List<Template> templates, MatcherSettings settings) {
    return new Catalog(
        templates.stream()
            .map(
                own ->
                    new Template(
                        own.id(),
                        own.kind(),
                        own.samples(),
                        own.fingerprint().areas(),
                        own.metadata(),
                        own.flight()))
            .toList(),
        settings.withSpotter(SpotterKind.AREA));
  }
}
