package io.spotwatch.audit.order;

import io.spotwatch.audit.cell.Creative;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.cell.Window;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Periods;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.util.List;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One line of an order: what was bought on one channel, inside a daily window.
 *
 * @param key what overrides and alerts know it by, which a revision of the order keeps
 * @param lineForClient its name without that of its tab, which is the firm's own
 * @param source where it stands in the sheet, like "row 7"
 * @param creatives any of which will do; with none, any ad of the advertiser will
 * @param bounds outside these times nothing is bought, whatever the windows
 * @param hasOwnZone false if its zone is its station's, or the sheet's for want of that
 * @param separation the least time from the start of one of its airings to the start of the next
 * @param rate the price of one unit
 */
public record OrderLine(
    String key,
    String line,
    String lineForClient,
    String source,
    String channel,
    List<Creative> creatives,
    @Nullable String advertiser,
    @Nullable Duration length,
    Schedule schedule,
    List<Window> windows,
    Periods bounds,
    ZoneId zone,
    boolean hasOwnZone,
    Duration separation,
    @Nullable BigDecimal rate) {

  /**
   * A day, a week or a whole flight of a line, in which {@code count} units are due.
   *
   * @param window when they may air
   * @param span the whole of its days
   */
  public record Slot(
      OrderLine line,
      LocalDate firstDay,
      LocalDate lastDay,
      int count,
      Periods window,
      Periods span) {
    /**
     * From the first moment at which a unit may air to the last. On the night that the clocks go
     * forward there may be none.
     */
    public Periods.Period extent() {
      return (window.isEmpty() ? span : window).extent();
    }
  }

  public List<String> creativeIds() {
    return creatives.stream().map(Creative::id).toList();
  }

  /** Its ads, in words. */
  public String bought() {
    return creatives.isEmpty() && advertiser != null
        ? "any of " + advertiser
        : String.join(", ", creativeIds());
  }

  /** The price of some of its units, in cents' precision; null if it has no rate. */
  public @Nullable BigDecimal valueOf(long units) {
    return rate == null
        ? null
        : rate.multiply(BigDecimal.valueOf(units)).setScale(2, RoundingMode.HALF_UP);
  }

  /** The slots in order of time, by the clock of the line's own zone. */
  public List<Slot> slots(ReportSettings settings) {
    ReportSettings local = settings.inZone(zone);
    return schedule.quotas().stream()
        .map(
            quota -> {
              Periods window =
                  Periods.union(
                          quota.days().stream()
                              .flatMap(day -> windows.stream().map(part -> part.on(day, local))))
                      .within(bounds);
              Periods wholeDays =
                  Periods.between(
                      local.startOf(quota.firstDay()), local.startOf(quota.lastDay().plusDays(1)));
              return new Slot(
                  this,
                  quota.firstDay(),
                  quota.lastDay(),
                  quota.count(),
                  window,
                  Periods.union(Stream.of(window, wholeDays)));
            })
        .toList();
  }

  public OrderLine withKey(String other) {
    return with(other, line, creatives, schedule, rate);
  }

  public OrderLine forClient() {
    return with(key, lineForClient, creatives, schedule, rate);
  }

  public OrderLine withSchedule(Schedule other, @Nullable BigDecimal price) {
    return with(key, line, creatives, other, price);
  }

  public OrderLine withCreatives(List<Creative> others) {
    return with(key, line, others, schedule, rate);
  }

  /** A kept line, for the stations and ads that are known now, which may have come after it. */
  public OrderLine among(KnownNames names, ReportSettings settings) {
    String station = names.channel(channel);
    ZoneId local = hasOwnZone ? zone : settings.channelZones().getOrDefault(station, zone);
    UnaryOperator<Instant> byLocalClock =
        time ->
            time.equals(Instant.MIN) || time.equals(Instant.MAX)
                ? time
                : time.atZone(zone).withZoneSameLocal(local).toInstant();
    return new OrderLine(
        key,
        line,
        lineForClient,
        source,
        station,
        creatives.stream().map(ad -> new Creative(names.ad(ad.id()), ad.sharePercent())).toList(),
        advertiser,
        length,
        schedule,
        windows,
        Periods.of(
            bounds.parts().stream()
                .map(
                    part ->
                        new Periods.Period(
                            byLocalClock.apply(part.from()), byLocalClock.apply(part.to())))),
        local,
        hasOwnZone,
        separation,
        rate);
  }

  private OrderLine with(
      String id, String name, List<Creative> ads, Schedule counts, @Nullable BigDecimal price) {
    return new OrderLine(
        id,
        name,
        lineForClient,
        source,
        channel,
        ads,
        advertiser,
        length,
        counts,
        windows,
        bounds,
        zone,
        hasOwnZone,
        separation,
        price);
  }
}
