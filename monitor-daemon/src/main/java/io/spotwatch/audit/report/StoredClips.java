package io.spotwatch.audit.report;

import io.spotwatch.audit.report.format.Clips;
import io.spotwatch.base.event.Detection;
import io.spotwatch.ledger.AiringLog;
import java.time.LocalDateTime;
import java.util.List;
import java.util.Objects;
import java.util.Set;

/** The clips of a data folder, dated by their channels' clocks. */
public record StoredClips(AiringLog log, ReportSettings settings) implements Clips {
  @Override
  public Result of(String detectionId) {
    AiringLog.Stored stored = log.find(detectionId).orElse(null);
    if (stored == null) {
      return new Missing("its detection has just been replaced");
    }
    Detection found = stored.detection();
    if (found.evidence() == null) {
      return new Missing("it was stored without one");
    } else if (stored.evidence() == null) {
      return new Missing(
          stored.isExpired()
              ? "it has passed its retention"
              : "it was not collected from its host");
    }
    // Masters go by the ids that they had then, so a rename or a merge changes nothing here.
    String matchedId = stored.original().templateId();
    boolean isOfAnotherAd =
        "reassigned".equals(found.reviewed()) || found.ruledOut().contains(matchedId);
    return new Clip(
        stored.evidence(),
        found.evidence().withMasters((isOfAnotherAd ? found.templateId() : matchedId)::equals),
        found.channel(),
        LocalDateTime.ofInstant(
            Objects.requireNonNull(found.start()), settings.on(found.channel()).zone()),
        found.templateId());
  }

  @Override
  public Set<String> withStills(List<String> detectionIds) {
    return log.withStills(detectionIds);
  }
}
