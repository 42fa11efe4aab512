package io.spotwatch.audit.cell;

import io.spotwatch.base.io.Messages;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;

/** Time zones, as orders name them. An order's "EST" means the clock in the East, in summer too. */
public final class Zones {
  private static final Map<Pattern, String> REGIONS =
      Map.ofEntries(
          region("e[sd]?t|eastern", "America/New_York"),
          region("c[sd]?t|central", "America/Chicago"),
          region("m[sd]?t|mountain", "America/Denver"),
          region("p[sd]?t|pacific", "America/Los_Angeles"),
          region("ak[sd]?t|alaska", "America/Anchorage"),
          region("hs?t|hawaii", "Pacific/Honolulu"),
          region("arizona", "America/Phoenix"),
          region("uk|bst", "Europe/London"),
          region("ces?t|mes?z", "Europe/Berlin"),
          region("aed?t", "Australia/Sydney"),
          region("aest", "Australia/Brisbane"),
          region("acdt", "Australia/Adelaide"),
          region("awst", "Australia/Perth"),
          region("nz[sd]?t", "Pacific/Auckland"),
          region("utc|gmt", "UTC"));

  private Zones() {}

  public static Optional<ZoneId> find(String text) {
    for (Map.Entry<Pattern, String> region : REGIONS.entrySet()) {
      if (region.getKey().matcher(text).matches()) {
        return Optional.of(ZoneId.of(region.getValue()));
      }
    }
    try {
      String id =
          text.contains("/")
              ? ZoneId.getAvailableZoneIds().stream()
                  .filter(text.replace(' ', '_')::equalsIgnoreCase)
                  .findFirst()
                  .orElse(text)
              : text;
      return id.matches("(?s).*[/+-].*\\w") ? Optional.of(ZoneId.of(id)) : Optional.empty();
    } catch (DateTimeException unknown) {
      return Optional.empty();
    }
  }

  /**
   * Empty for "local", which is the channel's own.
   *
   * @throws IllegalArgumentException with the cause and the remedy
   */
  public static Optional<ZoneId> parse(String text) {
    if (Amounts.isBlank(text) || text.matches("(?i)(station )?local( time)?")) {
      return Optional.empty();
    }
    return Optional.of(
        find(text)
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        Messages.quote(text)
                            + " is not a time zone; write it like America/Chicago or CT")));
  }

  private static Map.Entry<Pattern, String> region(String names, String zone) {
    return Map.entry(
        Pattern.compile("(?i)(us )?(" + names + ")( standard| daylight)?( time)?"), zone);
  }
}
