package io.spotwatch.match;

import io.spotwatch.match.feature.Spectrum;
import java.util.EnumSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;

/**
 * The templates that a matcher looks for, and their indexes, each built on first use. Immutable to
 * its users and shared by all channels.
 */
public final class Catalog {
  private final List<Template> templates;
  private final MatcherSettings settings;
  private final double longestSeconds;
  private final Map<String, List<Template>> twins = new ConcurrentHashMap<>();
  private final Map<Class<?>, Object> indexes = new ConcurrentHashMap<>();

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

  public double longestSeconds() {
    return longestSeconds;
  }

  public Set<SpotterKind> spotters() {
    return EnumSet.of(settings.spotter(), settings.musicSpotter());
  }

  public List<Template> templatesFor(SpotterKind spotter) {
    return templates.stream()
        .filter(template -> template.fingerprint().spotter() == spotter)
        .toList();
  }

  /** A spotter's index, which the first to ask for builds. */
  public <T> T index(Class<T> type, Supplier<T> builder) {
    return type.cast(indexes.computeIfAbsent(type, unused -> builder.get()));
  }

  /** How much later a template's sound lies in one of its twins. */
  public static double leadSeconds(Template template, Template twin) {
    return template.isSameAd(twin)
        ? 0
        : Twins.shift(template, twin).orElse(0) / Spectrum.FRAMES_PER_SECOND;
  }

  /** The others that no audio can tell from a template. Each answer is worked out once. */
  public List<Template> twinsOf(Template template) {
    return twins.computeIfAbsent(
        template.id(),
        id ->
            templates.stream()
                .filter(other -> !other.id().equals(id) && Twins.shift(template, other).isPresent())
                .toList());
  }
}
