package io.spotwatch.ledger;

import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jdbi.v3.core.Handle;
import org.jspecify.annotations.Nullable;

/**
 * One ad's life under an id. It may be trimmed, and its details filled in and corrected, and its
 * past airings then follow. But another file is another ad, which has no claim to them.
 *
 * @param fromMillis when it took over the id; 0 for the first
 * @param advertisers all that it has had
 * @param metadata the last value of each of its details
 */
record Lineage(long fromMillis, Set<String> advertisers, Map<String, String> metadata) {
  private static final String ADVERTISER = "advertiser";

  /**
   * The ads that have had an id, oldest first. A damaged period is passed over; reports name it.
   */
  static List<Lineage> of(Handle handle, String templateId) {
    List<Lineage> lineages = new ArrayList<>();
    TemplatePeriod.Details before = null;
    for (Map.Entry<Long, String> row :
        handle
            .select(
                "SELECT loaded_ms, json FROM template_periods WHERE template_id = ? ORDER BY loaded_ms, rowid",
                templateId)
            .map((found, context) -> Map.entry(found.getLong(1), found.getString(2)))
            .list()) {
      TemplatePeriod.Details details;
      try {
        details = Json.read(row.getValue(), TemplatePeriod.Details.class);
      } catch (IllegalArgumentException damaged) {
        continue;
      }
      if (before == null || !details.fileId().equals(before.fileId())) {
        lineages.add(
            new Lineage(before == null ? 0 : row.getKey(), new HashSet<>(), new LinkedHashMap<>()));
      }
      Lineage current = lineages.get(lineages.size() - 1);
      current.metadata.putAll(details.metadata());
      Optional.ofNullable(details.advertiser()).ifPresent(current.advertisers::add);
      before = details;
    }
    return lineages;
  }

  /** A detection's metadata as the library has it now. */
  static Map<String, String> presentMetadata(
      List<Lineage> lineages, Detection found, long storedMillis) {
    Map<String, String> metadata = new LinkedHashMap<>(found.metadata());
    lineages.stream()
        .filter(
            ad ->
                ad.fromMillis <= storedMillis
                    && (found.advertiser() == null || ad.advertisers.contains(found.advertiser())))
        .reduce((earlier, later) -> later)
        .ifPresent(ad -> metadata.putAll(ad.metadata));
    return metadata;
  }

  /** The advertiser under which a detection is indexed. */
  static @Nullable String presentAdvertiser(Handle handle, Detection found, long storedMillis) {
    return presentMetadata(of(handle, found.templateId()), found, storedMillis).get(ADVERTISER);
  }

  /** Indexes the past airings of the ad that has an id now under its present advertiser. */
  static void reindex(Handle transaction, String templateId) {
    of(transaction, templateId).stream()
        .reduce((earlier, later) -> later)
        .filter(ad -> ad.advertiser() != null)
        .ifPresent(
            ad ->
                transaction.execute(
                    "UPDATE detections INDEXED BY detections_by_template SET advertiser = ? WHERE template_id = ? AND advertiser IS NOT ? COLLATE BINARY AND stored_ms >= ? AND (advertiser IS NULL OR advertiser IN "
                        + Database.JSON_LIST
                        + ")",
                    ad.advertiser(),
                    templateId,
                    ad.advertiser(),
                    ad.fromMillis,
                    Json.write(ad.advertisers)));
  }

  @Nullable String advertiser() {
    return metadata.get(ADVERTISER);
  }
}
