package io.spotwatch.audit.report;

import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import io.spotwatch.ledger.AiringFilter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * The airings that a person asked for; null means any.
 *
 * @param from with no time, a broadcast day, which begins at another moment in each channel's zone
 */
public record ReportFilter(
    @Nullable String channel,
    @Nullable String advertiser,
    @Nullable String templateId,
    Dates.@Nullable Stamp from,
    Dates.@Nullable Stamp to,
    @Nullable Boolean complete) {
  public static final ReportFilter ALL = new ReportFilter(null, null, null, null, null, null);

  /** The filter for one channel or for all, with each channel's dates read in its own zone. */
  public AiringFilter on(@Nullable String channelId, ReportSettings settings) {
    ReportSettings local = channelId == null ? settings : settings.on(channelId);
    Map<String, Periods> others = new HashMap<>();
    if (channelId == null) {
      settings.channelZones().keySet().forEach(id -> others.put(id, period(settings.on(id))));
      others.values().removeIf(period(local)::equals);
    }
    return new AiringFilter(
        channelId,
        advertiser,
        templateId,
        from == null ? null : local.startOf(from),
        to == null ? null : local.endOf(to),
        complete,
        others);
  }

  private Periods period(ReportSettings local) {
    return Periods.between(
        from == null ? null : local.startOf(from), to == null ? null : local.endOf(to));
  }

  /** A sentence for each name that is not known, with the nearest that is. */
  public List<String> unknownNames(StoredNames known) {
    List<String> notes = new ArrayList<>();
    if (channel != null && !known.channels().contains(channel)) {
      notes.add(Nearest.unknown("channel", channel, known.channels()));
    }
    if (templateId != null && known.ads().stream().noneMatch(templateId::equalsIgnoreCase)) {
      notes.add(Nearest.unknown("ad", templateId, known.ads()));
    }
    if (advertiser != null
        && known.advertisers().stream().noneMatch(advertiser::equalsIgnoreCase)) {
      notes.add(Nearest.unknown("advertiser", advertiser, known.advertisers()));
    }
    return notes;
  }
}
