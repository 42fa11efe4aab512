package io.spotwatch.store;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Whose ads a reader may know of.
 *
 * @param advertisers null for everyone's, and for ads that have no advertiser
 */
public record Scope(@Nullable List<String> advertisers) {
  public static final Scope ALL = new Scope(null);

  public boolean isLimited() {
    return advertisers != null;
  }

  public boolean includes(@Nullable String advertiser) {
    return advertisers == null
        || advertisers.stream().anyMatch(own -> own.equalsIgnoreCase(advertiser));
  }
}
