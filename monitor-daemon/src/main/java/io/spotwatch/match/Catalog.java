package io.spotwatch.match;

import io.spotwatch.match.spotter.area.AreaHistory;
import io.spotwatch.match.spotter.area.AreaIndex;
import io.spotwatch.match.spotter.dal.DalIndex;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.jspecify.annotations.Nullable;

/**
 * The templates that a matcher looks for, and their indexes, each built on first use. Immutable to
 * its users and shared by all channels.
 */
public final class Catalog {
  private final List<Template> templates;
  private final MatcherSettings settings;
  private final double longestSeconds;
  private final Map<Profile, AreaIndex> areaIndexes = new ConcurrentHashMap<>();

  private @Nullable DalIndex dalIndex;

  public Catalog(List<Template> templates, MatcherSettings settings) {
    this.templates = List.copyOf(templates);
    this.settings = settings;
    longestSeconds = templates.stream().mapToDouble(Template::seconds).max().orElse(0);
  }

  public List<Template> templates() {
    return templates;
  }

  public MatcherSettings settings() {
    return settings;
  }

  /** Builds a profile's indexes now, so that no audio thread has to. */
  public void prepare(Profile profile) {
    spotters().forEach(kind -> kind.newSpotter(profile, new AreaHistory()).use(this));
  }

  double longestSeconds() {
    return longestSeconds;
  }

  Set<SpotterKind> spotters() {
    return EnumSet.of(settings.spotter(), settings.musicSpotter());
  }

  public List<Template> templatesFor(SpotterKind spotter) {
    return templates.stream()
        .filter(template -> template.fingerprint().spotter() == spotter)
        .toList();
  }

  public synchronized DalIndex dalIndex() {
    if (dalIndex == null) {
      dalIndex = new DalIndex(templatesFor(SpotterKind.DAL));
    }
    return dalIndex;
  }

  public AreaIndex areaIndex(Profile profile) {
    return areaIndexes.computeIfAbsent(
        profile, unused -> new AreaIndex(templatesFor(SpotterKind.AREA), profile));
  }
}
