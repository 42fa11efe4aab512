package io.spotwatch.ledger.ad;

import io.spotwatch.base.time.Periods;
import java.time.Instant;
import java.time.ZoneId;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One ad, through all its masters, ids and edits.
 *
 * @param id its present or last one
 * @param details the last value of each, since an emptied cell must not blank past reports
 * @param periods of its own templates, oldest first
 * @param versions the periods of the templates that were merged into it
 */
public record Ad(
    String id,
    Map<String, String> details,
    List<TemplatePeriod> periods,
    List<TemplatePeriod> versions) {
  /** The detail by which a template names the ad that it is another recording of. */
  public static final String VERSION_OF = "versionOf";

  /** The detail that lists stations' cart or house numbers for it. */
  public static final String ALIASES = "aliases";

  private static final Pattern BETWEEN_ALIASES = Pattern.compile("\\s*[,;|\\n]\\s*");

  static Ad of(List<TemplatePeriod> periods, List<TemplatePeriod> versions) {
    Map<String, String> details = new TreeMap<>();
    for (TemplatePeriod period : unmerged(periods)) {
      details.keySet().removeAll(List.of(VERSION_OF, ALIASES));
      details.putAll(period.details().metadata());
    }
    return new Ad(periods.get(periods.size() - 1).templateId(), details, periods, versions);
  }

  public TemplatePeriod latest() {
    return periods.get(periods.size() - 1);
  }

  public @Nullable String advertiser() {
    return details.get("advertiser");
  }

  public boolean isMusic() {
    return latest().details().music();
  }

  public Stream<TemplatePeriod> allPeriods() {
    return Stream.concat(periods.stream(), versions.stream());
  }

  public Stream<String> aliases() {
    return BETWEEN_ALIASES
        .splitAsStream(details.getOrDefault(ALIASES, ""))
        .filter(name -> !name.isEmpty());
  }

  public boolean isInFlight(String channel, @Nullable ZoneId zone, @Nullable Instant time) {
    return flights().stream()
        .map(flight -> flight.flightOn(channel, zone))
        .anyMatch(times -> time == null ? !times.isEmpty() : times.contains(time));
  }

  /** New dates correct those that they overlap. Others are a further flight, and both hold. */
  List<TemplatePeriod.Details> flights() {
    List<TemplatePeriod.Details> flights = new ArrayList<>();
    for (TemplatePeriod period : unmerged(periods)) {
      Periods dates = period.details().datesIn(ZoneOffset.UTC);
      flights.removeIf(earlier -> !earlier.datesIn(ZoneOffset.UTC).within(dates).isEmpty());
      flights.add(period.details());
    }
    return flights;
  }

  /** An ad that was separated again keeps nothing of the one that it was merged into. */
  private static List<TemplatePeriod> unmerged(List<TemplatePeriod> periods) {
    return Lineages.last(periods).isMerged()
        ? periods
        : periods.stream().filter(period -> !period.isMerged()).toList();
  }
}
