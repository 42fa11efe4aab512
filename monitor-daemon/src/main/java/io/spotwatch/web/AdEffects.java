package io.spotwatch.web;

import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.AiringLog;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.Advertisers;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/**
 * Says what each change to an ad would do to its past airings.
 *
 * @param templateId the ad's own, or that of one of its versions
 */
record AdEffects(AiringLog log, Ad ad, String templateId, boolean hasArchive) {
  Effect ofEdit(@Nullable String newId, Map<String, String> details) {
    List<String> sentences = new ArrayList<>();
    if (!templateId.equals(ad.id()) && "".equals(details.get(Ad.VERSION_OF))) {
      sentences.add(
          "The airings of this recording will leave %s, and count as %s."
              .formatted(ad.id(), templateId));
    }
    if (newId != null && !newId.strip().equals(templateId) && templateId.equals(ad.id())) {
      sentences.add(
          "%s will count as %s. Orders that name %s will still be delivered by them."
              .formatted(its(), newId.strip(), ad.id()));
      log.ads().named(newId.strip()).stream()
          .filter(other -> !other.equals(ad) && !other.id().equals(newId.strip()))
          .forEach(
              other ->
                  sentences.add(
                      "Orders that name %s will mean this ad, and no longer %s."
                          .formatted(newId.strip(), other.id())));
    }
    String advertiser = details.getOrDefault("advertiser", "");
    if (!advertiser.isBlank() && !advertiser.equals(ad.advertiser())) {
      boolean splits =
          !Advertisers.areAlike(ad.advertiser(), advertiser)
              && ad.periods().stream().map(period -> period.details().fileId()).distinct().count()
                  > 1;
      sentences.add(
          splits
              ? "The airings of its present master will pass to %s. Earlier ones will stay with %s."
                  .formatted(advertiser, ad.advertiser())
              : "%s will pass to %s, whose tokens will show them.".formatted(its(), advertiser));
    }
    Set<String> others = new TreeSet<>(details.keySet());
    if (others.removeAll(Set.of("activeFrom", "activeTo", "channels"))) {
      sentences.add(
          its()
              + " will be marked out of flight, or not, by the new flight. If its dates do not overlap the old, both hold.");
    }
    if (others.removeAll(Set.of("trimStart", "trimEnd", "kind"))) {
      sentences.add(searchedAgain());
    }
    if (others.remove(Ad.ALIASES)) {
      sentences.add(
          its()
              + " will deliver orders that name its new cart or house numbers, and not those that it loses.");
    }
    others.removeAll(Set.of("advertiser", Ad.VERSION_OF));
    others.stream()
        .map(
            name ->
                details.getOrDefault(name, "").isBlank()
                    ? "%s will keep the last %s.".formatted(its(), name)
                    : "%s will have the new %s.".formatted(its(), name))
        .forEach(sentences::add);
    return sentences.isEmpty()
        ? new Effect(0, List.of("Nothing changes for past airings."))
        : new Effect(count(), sentences);
  }

  Effect ofReplacing(@Nullable String advertiser) {
    return Advertisers.areAlike(
            ad.advertiser(), advertiser == null || advertiser.isBlank() ? null : advertiser)
        ? new Effect(
            hasArchive ? count() : 0,
            List.of("It becomes the new master of %s.".formatted(ad.id()), searchedAgain()))
        : new Effect(
            0,
            List.of(
                "%s is %s's, and is retired. This file takes its id, as another ad."
                    .formatted(ad.id(), ad.advertiser()),
                "%s will stay with %s.".formatted(its(), ad.advertiser())));
  }

  Effect ofMerge(Ad into) {
    String owner =
        into.advertiser() == null || into.advertiser().equals(ad.advertiser())
            ? ""
            : ", and pass to " + into.advertiser();
    return new Effect(
        count(),
        List.of(
            "%s will count as %s%s.".formatted(its(), into.id(), owner),
            "Both recordings are still listened for, with the details and flight of %s. Orders that name either are delivered by both."
                .formatted(into.id())));
  }

  Effect ofRetiring() {
    return new Effect(
        0,
        List.of(
            its() + " will stay as they are.",
            templateId.equals(ad.id())
                ? "It and any versions of it are no longer listened for, so its later units cannot be verified. It can be restored."
                : "This recording is no longer listened for. It can be restored."));
  }

  Effect ofRestoring() {
    return new Effect(
        0,
        List.of(
            its() + " will stay as they are.",
            hasArchive
                ? "The archive is searched for the time that it was retired."
                : "The time that it was retired stays unsearched."));
  }

  private String searchedAgain() {
    return hasArchive
        ? its()
            + " will stay, but the archive is searched again, and where the new audio explains one better, that counts."
        : its() + " will stay as they are, since no archive is kept to search again.";
  }

  private String its() {
    return templateId.equals(ad.id()) ? Effect.its(count()) : "The past airings of " + ad.id();
  }

  private long count() {
    return log.count(AiringFilter.of(ad));
  }
}
