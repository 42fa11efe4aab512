package io.spotwatch.bench;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Digests;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.ledger.AiringFilter;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.objects.ObjectStore;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Chaos;
import io.spotwatch.support.Inbox;
import io.spotwatch.support.Ledger;
import io.spotwatch.support.ObjectServer;
import io.spotwatch.support.PostgresServer;
import io.spotwatch.support.Product;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import org.jdbi.v3.core.Jdbi;

/** Three daemons on one PostgreSQL and one bucket, under thirty blows. */
public final class SharedBlowsBench {
  private static final int ROUNDS = 5;

  private final AtomicInteger probes = new AtomicInteger();
  private final List<String> unanswered = new CopyOnWriteArrayList<>();

  /** Odd while the database is down. */
  private final AtomicInteger databaseTurn = new AtomicInteger();

  private volatile boolean isOver;

  private SharedBlowsBench() {}

  public static void main(String[] arguments) throws Exception {
    new SharedBlowsBench().run(Files.createTempDirectory("blows"));
  }

  private void run(Path folder) throws Exception {
    try (EmbeddedBroker broker =
            EmbeddedBroker.start(
                folder.resolve("broker"), 0, 1, Map.of("group.min.session.timeout.ms", "1000"));
        Bus bus = new Bus(broker.bootstrapServers(), Map.of("session.timeout.ms", "6000"));
        PostgresServer database = new PostgresServer("");
        ObjectServer objects = new ObjectServer();
        Inbox inbox = new Inbox()) {
      StoreSettings site =
          new StoreSettings(folder, database.newDatabase(false), objects.newPlace());
      String yaml =
          PostgresServer.yaml(site.server())
              + ObjectServer.yaml(site.bucket())
              + "archive: {}\nalerts: [{after: 4s, webhook: {url: \""
              + inbox.webhook()
              + "\"}}]\n";
      Jdbi tables =
          Jdbi.create(site.server().url(), site.server().user(), site.server().password());
      Ledger.Audit audit;
      try (Chaos chaos = new Chaos(folder, bus, 3, 18, 28, yaml)) {
        chaos.transmit(1);
        // One incident that lasts through every blow.
        Product.send(
            chaos
                .daemons()
                .get(0)
                .request("/api/v1/stations")
                .POST(
                    HttpRequest.BodyPublishers.ofString(
                        "{\"id\": \"dead\", \"url\": \"http://127.0.0.1:"
                            + Tools.freePort()
                            + "/\"}")));
        Threads.daemon("visitor", () -> visit(chaos)).start();
        for (int round = 0; round < ROUNDS; round++) {
          for (Chaos.Blow blow : Chaos.Blow.values()) {
            String holder = holderOfAlerts(tables);
            int node =
                blow == Chaos.Blow.FREEZE || round % 2 == 0 ? nodeThatAlerts(chaos) : round % 3;
            chaos.strike(blow, node, () -> !holderOfAlerts(tables).equals(holder));
            System.out.println(Instant.now() + " " + blow);
          }
          databaseTurn.incrementAndGet();
          database.kill();
          awaitBacklog(chaos, round % 2 == 0 ? 150 : 10);
          database.start();
          databaseTurn.incrementAndGet();
          objects.kill();
          awaitBacklog(chaos, 60);
          objects.start();
          System.out.println(Instant.now() + " the database and the bucket");
        }
        isOver = true;
        audit = chaos.finish();
      }
      System.out.println(audit);
      audit.assertClean();
      checkStore(site, audit.aired());
      checkAlerts(inbox);
      System.out.printf(
          "%d requests to surviving consoles while the database was up, %d unanswered %s%n",
          probes.get(), unanswered.size(), unanswered);
      assertThat(unanswered).isEmpty();
    }
  }

  private static String holderOfAlerts(Jdbi tables) {
    return Product.eventually()
        .until(
            () ->
                tables.withHandle(
                    handle ->
                        handle
                            .select("SELECT host FROM leases WHERE name = 'alerts'")
                            .mapTo(String.class)
                            .findOne()),
            Optional::isPresent)
        .orElseThrow();
  }

  private static int nodeThatAlerts(Chaos chaos) {
    return Product.eventually()
        .until(
            () -> {
              for (Product daemon : chaos.daemons()) {
                if (daemon.metric("spotwatch_lease_held{work=\"alerts\"") > 0) {
                  return chaos.daemons().indexOf(daemon);
                }
              }
              return -1;
            },
            node -> node >= 0);
  }

  private static void awaitBacklog(Chaos chaos, int events) {
    Product.eventually()
        .pollInterval(Duration.ofMillis(500))
        .until(
            () -> {
              double waiting = 0;
              for (Product daemon : chaos.daemons()) {
                waiting += daemon.metric("spotwatch_events_waiting");
              }
              return waiting >= events / 2.0;
            });
  }

  private void visit(Chaos chaos) {
    for (int turn = 0; !isOver; turn++) {
      LockSupport.parkNanos(100_000_000);
      Product daemon = chaos.daemons().get(turn % 3);
      int before = databaseTurn.get();
      if (before % 2 == 0 && chaos.isSpared(daemon)) {
        String failure;
        try {
          HttpResponse<String> answer =
              Product.send(
                  daemon.request("/api/v1/detections?limit=5").timeout(Duration.ofSeconds(10)));
          failure = answer.statusCode() == 200 ? null : answer.body();
        } catch (IOException | InterruptedException | UncheckedIOException broken) {
          failure = broken.toString();
        }
        if (before == databaseTurn.get() && chaos.isSpared(daemon)) {
          probes.incrementAndGet();
          Optional.ofNullable(failure).ifPresent(why -> unanswered.add(Instant.now() + " " + why));
        }
      }
    }
  }

  private static void checkStore(StoreSettings site, int aired) throws IOException {
    try (StoreReader store = new StoreReader(site)) {
      int whole = 0;
      for (Detection found : store.airings().oldestFirst(AiringFilter.ALL)) {
        whole +=
            Digests.of(store.airings().find(found.id()).orElseThrow().evidence().bytes())
                    .equals(found.evidence().sha256())
                ? 1
                : 0;
      }
      List<ObjectStore.Item> clips = new ArrayList<>();
      store.objects().list("evidence", clips::addAll);
      System.out.printf(
          "the ledger has %d airings, %d with their clip whole; the bucket has %d clips%n",
          store.airings().count(AiringFilter.ALL), whole, clips.size());
      assertThat(List.of((int) store.airings().count(AiringFilter.ALL), whole)).containsOnly(aired);
    }
  }

  /** An incident that is raised again before it was resolved has two ids. */
  private static void checkAlerts(Inbox inbox) {
    Set<String> ids = new HashSet<>();
    Set<String> open = new HashSet<>();
    List<String> twice = new ArrayList<>();
    int ofDeadStation = 0;
    for (Inbox.Post post : inbox.posts) {
      JsonNode alert = post.json();
      for (JsonNode item :
          ids.add(alert.get("id").asText()) ? alert.get("items") : List.<JsonNode>of()) {
        String incident = alert.get("event").asText() + " " + item.path("channel").asText();
        ofDeadStation += incident.endsWith(" dead") ? 1 : 0;
        if (alert.get("resolved").asBoolean()) {
          open.remove(incident);
        } else if (!open.add(incident)) {
          twice.add(incident);
        }
      }
    }
    System.out.printf(
        "%d alerts, %d incidents under two ids, %d about the station that was down throughout: %s%n",
        ids.size(), twice.size(), ofDeadStation, inbox.subjects());
    assertThat(twice).isEmpty();
    assertThat(ofDeadStation).isOne();
  }
}
