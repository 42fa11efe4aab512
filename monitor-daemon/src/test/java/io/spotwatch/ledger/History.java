package io.spotwatch.ledger;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.audit.order.Order;
import io.spotwatch.audit.reconcile.Reconciliation;
import io.spotwatch.audit.reconcile.Records;
import io.spotwatch.audit.report.ReportFilter;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.asrun.AsRunReport;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.Ad;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Orders;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Studio;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import org.apache.commons.io.function.IOConsumer;

/**
 * A seeded history of one channel: receivers, partial and repeated detections, backfills, new
 * masters, edits, corrections and undos, in any order. Beside it runs a naive model of what aired.
 */
public final class History {
  /** Where the history happens. */
  public interface Site {
    /** The store of the host that a receiver is on; null if its detections are only collected. */
    Store hostOf(int receiver);

    /** One that has every host's detections, once the site has caught up. */
    Store ledger();

    List<Store> stores();

    void restart(Random random) throws Exception;

    /** Runs a check of the topic, folded by key, as soon as it can hold. */
    void check(IOConsumer<Collection<AiringRecord>> agreement) throws Exception;

    Instant tick();
  }

  private static final int RECEIVERS = 3;

  private static final class Copy {
    String id;
    String advertiser;
    String master;
    Copy mergedInto;
    boolean isLoaded = true;
    boolean hasExpired;

    Copy(String id, String advertiser) {
      this.id = id;
      this.advertiser = advertiser;
      master = id + "0";
    }

    Copy root() {
      return mergedInto == null ? this : mergedInto;
    }
  }

  /** A correction, and the ad that it names; null for a rejection. */
  private record Said(Correction correction, Copy ad) {}

  /** What has been reported of an airing as one ad. */
  private static final class Account {
    final Copy ad;
    final List<Detection> detections = new ArrayList<>();
    final Deque<Said> said = new ArrayDeque<>();

    Account(Copy ad) {
      this.ad = ad;
    }

    Copy chosen() {
      return said.stream().map(Said::ad).filter(Objects::nonNull).findFirst().orElse(ad).root();
    }

    boolean isRejected() {
      return !said.isEmpty() && said.peek().ad == null;
    }

    boolean isComplete() {
      return detections.stream().anyMatch(Detection::complete)
          || (detections.stream().anyMatch(one -> one.templateStartSeconds() == 0)
              && detections.stream().anyMatch(one -> one.templateEndSeconds() == 30));
    }
  }

  /** What really aired. While its ad is not in the library, its first 20 s pass for a sibling's. */
  private record Aired(Instant start, Account truly, Account mistaken) {
    Account best() {
      return truly.detections.isEmpty() ? mistaken : truly;
    }
  }

  private final Random random;
  private final Site site;
  private final List<Copy> ads =
      List.of(
          new Copy("a", "Acme"),
          new Copy("b", "Bolt"),
          new Copy("c", "Crux"),
          new Copy("late", "Bolt"));
  private final Copy late = ads.get(3);
  private final List<Aired> broadcast = new ArrayList<>();
  private final Map<Instant, String> airingIds = new HashMap<>();
  private final long[] skewMillis = new long[RECEIVERS];
  private final List<String> steps = new ArrayList<>();

  public History(long seed, Site site) {
    random = new Random(seed);
    this.site = site;
    Arrays.setAll(skewMillis, any -> 250L * random.nextInt(9));
    late.isLoaded = false;
    Instant start = Bus.START;
    for (int count = 2 + random.nextInt(4); count > 0; count--) {
      broadcast.add(new Aired(start, new Account(pick(ads)), new Account(ads.get(1))));
      start = start.plusSeconds(random.nextBoolean() ? 30 : 100);
    }
  }

  public void run(int length) throws Exception {
    load();
    for (int step = 0; step < length; step++) {
      int kind = random.nextInt(20);
      if (kind < 9) {
        hear(pick(broadcast), random.nextInt(RECEIVERS));
      } else if (kind < 14) {
        correct(pick(broadcast));
      } else if (kind < 19) {
        edit(pick(ads));
      } else {
        steps.add("restart");
        site.restart(random);
      }
      site.check(this::requireAgreement);
    }
  }

  private void hear(Aired aired, int receiver) throws IOException {
    boolean isMistaken = !aired.truly.ad.isLoaded && aired.truly.ad.equals(late);
    Account account = isMistaken ? aired.mistaken : aired.truly;
    if (!account.ad.isLoaded) {
      return;
    }
    boolean isBackfill = !isMistaken && random.nextInt(4) == 0;
    int part = isMistaken ? 1 : isBackfill || account.ad.equals(late) ? 0 : random.nextInt(3);
    double from = part == 2 ? 10 : 0;
    Instant start = aired.start.plusMillis(skewMillis[receiver] + (long) (1000 * from));
    Detection found =
        Studio.with(
            Studio.detection(
                "radio",
                account.ad.id,
                account.ad.root().advertiser,
                start,
                from,
                part == 1 ? 20 : 30),
            "receiver",
            (isBackfill ? "archive " : "host ") + receiver,
            "backfilled",
            isBackfill ? true : null,
            "outOfFlight",
            account.ad.root().hasExpired ? true : null);
    steps.add(
        "%s heard %s from %s s, part %s"
            .formatted(found.receiver(), found.templateId(), Bus.secondsAfterStart(start), part));
    site.tick();
    for (int times = 1 + random.nextInt(2); times > 0; times--) {
      Store host = site.hostOf(receiver);
      (host == null ? site.ledger().collected() : host).detection(found, null);
    }
    account.detections.add(found);
  }

  private void correct(Aired aired) throws IOException {
    Correction.Signature signed = new Correction.Signature("desk", site.tick(), null);
    CorrectionLog log = site.ledger().corrections();
    Account undone = pick(List.of(aired.truly, aired.mistaken));
    if (!undone.said.isEmpty() && random.nextBoolean()) {
      steps.add("undo at " + aired.start);
      log.undo(undone.said.pop().correction, signed);
      return;
    }
    Account account = aired.best();
    List<Detection> known =
        account.detections.stream()
            .filter(one -> site.ledger().airings().find(one.id()).isPresent())
            .toList();
    Correction.Action action =
        pick(
            List.of(
                Correction.Action.REJECT, Correction.Action.CONFIRM, Correction.Action.REASSIGN));
    Copy ad =
        action == Correction.Action.REJECT
            ? null
            : action == Correction.Action.CONFIRM ? account.chosen() : ads.get(random.nextInt(2));
    if (!known.isEmpty()
        && (account.said.isEmpty() || account.said.peek().correction.action() != action)) {
      steps.add(action + " at " + aired.start);
      Ad chosen =
          action == Correction.Action.REASSIGN
              ? site.ledger().airings().ads().ofTemplate(ad.id).orElseThrow()
              : null;
      account.said.push(new Said(log.correct(pick(known).id(), action, chosen, null, signed), ad));
    }
  }

  private void edit(Copy ad) throws IOException {
    int kind = ad.isLoaded ? random.nextInt(6) : 5;
    switch (kind) {
      case 0 ->
          ad.advertiser =
              ad.advertiser.endsWith(" Ltd")
                  ? ad.advertiser.replace(" Ltd", "")
                  : ad.advertiser + " Ltd";
      case 1 -> ad.id += "x";
      case 2 -> ad.master += "1";
      case 3 -> ad.hasExpired = !ad.hasExpired;
      case 4 -> {
        // What a person has said of a merged ad is said of the one that it is merged into.
        Copy version = ads.get(2);
        boolean isCorrected =
            broadcast.stream()
                .anyMatch(aired -> aired.truly.ad.equals(version) && !aired.truly.said.isEmpty());
        version.mergedInto =
            !version.isLoaded || (isCorrected && version.mergedInto != null)
                ? version.mergedInto
                : version.mergedInto == null ? ads.get(0) : null;
      }
      default -> ad.isLoaded = !ad.isLoaded || ad.equals(late);
    }
    steps.add("edit " + kind + " of " + ad.id);
    load();
  }

  private void load() throws IOException {
    Map<String, TemplatePeriod.Details> library = new HashMap<>();
    for (Copy ad : ads) {
      List<String> details = new ArrayList<>(List.of("advertiser", ad.root().advertiser));
      Collections.addAll(
          details, "until", ad.hasExpired ? "2026-01-01T00:00:00Z" : "2027-01-01T00:00:00Z");
      if (ad.mergedInto != null) {
        Collections.addAll(details, "versionOf", ad.mergedInto.id);
      }
      if (ad.isLoaded) {
        library.put(ad.id, Studio.details(ad.master, details.toArray(String[]::new)));
      }
    }
    Instant now = site.tick();
    for (Store store : site.stores()) {
      store.library(library, now);
    }
  }

  private void requireAgreement(Collection<AiringRecord> topic) throws IOException {
    List<Aired> counting =
        broadcast.stream()
            .filter(aired -> !aired.best().detections.isEmpty() && !aired.best().isRejected())
            .toList();
    List<AiringRecord> onTopic =
        topic.stream().sorted(Comparator.comparing(AiringRecord::start)).toList();
    String story = String.join("\n", steps);
    assertThat(onTopic)
        .as(story)
        .map(
            airing ->
                List.of(
                    airing.templateId(),
                    airing.advertiser(),
                    airing.complete(),
                    airing.outOfFlight()))
        .isEqualTo(
            counting.stream()
                .map(Aired::best)
                .map(
                    best ->
                        List.of(
                            best.chosen().id,
                            best.chosen().advertiser,
                            best.isComplete(),
                            best.chosen().hasExpired))
                .toList());
    Store store = site.ledger();
    assertThat(store.airings().newestFirst(AiringFilter.ALL, null, 100).items())
        .as(story)
        .map(listed -> AiringRecord.of(listed.airingId(), listed.revision(), listed.detection()))
        .containsExactlyInAnyOrderElementsOf(onTopic);
    for (int at = 0; at < counting.size(); at++) {
      String id = onTopic.get(at).id();
      assertThat(airingIds.computeIfAbsent(counting.get(at).start, any -> id))
          .as("the id, after\n" + story)
          .isEqualTo(id);
    }
    ByteArrayOutputStream report = new ByteArrayOutputStream();
    new AsRunReport(
            store.airings(), store.coverage(), ReportFilter.ALL, ReportSettings.DEFAULT, Bus.START)
        .write(report, DocumentFormat.JSON, null);
    assertThat(Json.read(report.toString(UTF_8), JsonNode.class).get("items"))
        .as(story)
        .map(
            row ->
                row.get("id").asText()
                    + row.get("templateId").asText()
                    + row.get("advertiser").asText())
        .isEqualTo(
            onTopic.stream()
                .map(airing -> airing.detectionId() + airing.templateId() + airing.advertiser())
                .toList());
    assertThat(
            SampleStore.json(
                    new Reconciliation(
                        new Records(store.airings(), store.coverage(), ReportSettings.DEFAULT),
                        ORDER,
                        ReportSettings.DEFAULT,
                        Instant.now()))
                .get("items"))
        .as(story)
        .filteredOn(item -> !item.get("detectionId").isNull())
        .map(item -> item.get("detectionId").asText() + " " + item.get("verdict").asText())
        .containsExactlyInAnyOrderElementsOf(
            onTopic.stream()
                .map(airing -> airing.detectionId() + (airing.complete() ? " aired" : " short"))
                .toList());
  }

  /** It names the ads by their first ids. */
  private static final Order ORDER =
      Orders.read(
              "channel,creative,startDate,count,per\nradio,\"a, b, c, late\",2026-01-05,5,day\n")
          .orThrow();

  private <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }
}
