package io.spotwatch.web.access;

import io.spotwatch.ledger.Scope;
import java.text.Normalizer;
import java.util.List;
import java.util.Objects;

/**
 * Who is asking.
 *
 * @param advertisers those whose ads a viewer is limited to; empty for no limit
 */
public record Caller(String name, Role role, List<String> advertisers) {
  /** The holder of http.token, or where no token is needed, anyone on this host. */
  public static final Caller OWNER = new Caller("owner", Role.ADMIN, List.of());

  public Caller {
    Objects.requireNonNull(name, "name");
    Objects.requireNonNull(role, "role");
    advertisers =
        advertisers.stream()
            .map(advertiser -> Normalizer.normalize(advertiser.strip(), Normalizer.Form.NFC))
            .toList();
  }

  public Scope scope() {
    return advertisers.isEmpty() ? Scope.ALL : new Scope(advertisers);
  }
}
