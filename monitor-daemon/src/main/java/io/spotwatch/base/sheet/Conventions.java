package io.spotwatch.base.sheet;

import io.spotwatch.base.time.Dates;
import java.nio.charset.Charset;
import java.time.ZoneId;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/**
 * What a spreadsheet does not say about itself.
 *
 * @param zone the time zone of dates and times that name none; null to refuse them
 * @param dateOrder settles dates like 01/02/2026; null to refuse them unless other dates settle it
 * @param codePage for text that is not Unicode; null to choose the likeliest
 */
public record Conventions(
    @Nullable ZoneId zone, Dates.@Nullable Order dateOrder, @Nullable Charset codePage) {
  public static Conventions in(@Nullable ZoneId zone) {
    return new Conventions(zone, null, null);
  }

  /** For showing times, which then name their zone. No time may be dated by it. */
  public ZoneId displayZone() {
    return Objects.requireNonNullElse(zone, ZoneId.of("UTC"));
  }
}
