package io.spotwatch.ledger;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Whose ads a reader may know of.
 *
 * @param advertisers null for everyone's, and for ads that have no advertiser
 */
public record Scope(@Nullable List<String> advertisers) {
  public static final Scope ALL = new Scope(null);

  /** Any other column of the library is the firm's own. */
  private static final Set<String> CLIENTS_DETAILS = Set.of("advertiser", "campaign", "title");

  /** Those of an ad's details that the reader may know. */
  public Map<String, String> shown(Map<String, String> metadata) {
    Map<String, String> shown = new LinkedHashMap<>(metadata);
    shown.keySet().removeIf(name -> isLimited() && !CLIENTS_DETAILS.contains(name));
    return shown;
  }

  public boolean isLimited() {
    return advertisers != null;
  }

  public boolean includes(@Nullable String advertiser) {
    return advertisers == null
        || advertisers.stream().anyMatch(own -> own.equalsIgnoreCase(advertiser));
  }
}
