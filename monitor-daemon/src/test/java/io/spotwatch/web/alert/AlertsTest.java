package io.spotwatch.web.alert;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.fasterxml.jackson.databind.JsonNode;
import io.micrometer.core.instrument.simple.SimpleMeterRegistry;
import io.spotwatch.base.event.ChannelState;
import io.spotwatch.base.event.Correction;
import io.spotwatch.base.net.Http;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.shared.Lease;
import io.spotwatch.monitor.ChannelBoard;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Inbox;
import io.spotwatch.support.ManualClock;
import io.spotwatch.support.SampleStore;
import io.spotwatch.support.Stores;
import jakarta.mail.internet.MimeMessage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import javax.crypto.Mac;
import javax.crypto.spec.SecretKeySpec;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class AlertsTest {
  private static final String HOSTILE = "<!channel> Ö3 東京 =?utf-8?b?eA==?=\r\nBcc: x@example.com";

  @TempDir Path folder;
  private final ManualClock clock = new ManualClock(Bus.START);
  private final Map<String, ChannelState> states = new TreeMap<>();
  private Optional<String> storageFault = Optional.empty();
  private Inbox inbox;
  private Webhook hook;
  private AlertBook book;
  private TroubleWatcher watcher;

  @BeforeEach
  void start() throws IOException {
    inbox = new Inbox();
    hook = new Webhook(inbox.webhook(), "key", WebhookFormat.JSON);
    restart();
  }

  private Shelves shelves;

  @AfterEach
  void stop() {
    inbox.close();
    shelves.close();
  }

  private void restart() {
    Optional.ofNullable(shelves).ifPresent(Shelves::close);
    shelves = new Shelves(StoreSettings.in(folder.resolve("data")));
    book =
        new AlertBook(
            List.of(
                new AlertRule(EnumSet.allOf(Alert.Event.class), Duration.ofMinutes(2), hook),
                new AlertRule(Set.of(Alert.Event.CHANNEL_DOWN), Duration.ofMinutes(5), hook)),
            shelves,
            Lease.UNCONTESTED,
            new SimpleMeterRegistry());
    watcher =
        new TroubleWatcher(
            book,
            () ->
                new TroubleWatcher.Reading(
                    states.entrySet().stream()
                        .map(
                            one ->
                                new ChannelBoard.Entry(
                                    one.getKey(),
                                    true,
                                    one.getValue(),
                                    null,
                                    null,
                                    null,
                                    null,
                                    null,
                                    null,
                                    null))
                        .toList(),
                    storageFault,
                    false),
            ZoneOffset.UTC,
            clock);
  }

  private void pass(int seconds) throws Exception {
    for (int second = 0; second < seconds; second++) {
      watcher.step();
      if (!inbox.isBroken) {
        new AlertSender(book, hook, clock).step();
      }
      clock.advance(Duration.ofSeconds(1));
    }
  }

  @Test
  void anOutageIsToldOnceWhenItHasLastedAndOnceWhenItEndsEvenAcrossARestart() throws Exception {
    states.put("radio", ChannelState.DOWN);
    pass(100);
    states.put("radio", ChannelState.LIVE);
    pass(100);
    assertThat(inbox.posts).isEmpty();

    states.put("radio", ChannelState.DOWN);
    pass(600);
    restart();
    states.put("radio", null);
    pass(40);
    states.put("radio", ChannelState.DOWN);
    pass(600);
    assertThat(inbox.subjects()).containsExactly("Spotwatch: radio is down");

    states.put("radio", ChannelState.LIVE);
    pass(600);
    assertThat(inbox.subjects())
        .containsExactly("Spotwatch: radio is down", "Spotwatch: radio is no longer down");
  }

  @Test
  void channelsThatFailTogetherAreOneAlert() throws Exception {
    for (ChannelState state : List.of(ChannelState.DOWN, ChannelState.LIVE)) {
      for (int number = 0; number < 50; number++) {
        states.put("radio-" + number, state);
        pass(number % 2);
      }
      pass(300);
    }

    assertThat(inbox.subjects())
        .containsExactly(
            "Spotwatch: 50 channels are down", "Spotwatch: 50 channels are no longer down");
    assertThat(inbox.posts.get(0).json().get("items")).hasSize(50);
  }

  @Test
  void aChannelThatComesAndGoesIsOneIncident() throws Exception {
    for (int turn = 0; turn < 40; turn++) {
      states.put("radio", turn % 2 == 0 ? ChannelState.SILENT : ChannelState.LIVE);
      pass(20);
    }

    assertThat(inbox.subjects()).containsExactly("Spotwatch: radio is silent");
  }

  @Test
  void whatWasRefusedIsSentInOrderAfterARestart() throws Exception {
    inbox.isBroken = true;
    states.put("radio", ChannelState.DOWN);
    pass(200);
    states.remove("radio");
    pass(60);
    assertThatThrownBy(new AlertSender(book, hook, clock)::step)
        .hasMessageContaining("answered 503")
        .hasMessageNotContaining("/hook");

    restart();
    inbox.isBroken = false;
    pass(5);

    assertThat(inbox.subjects())
        .containsExactly("Spotwatch: radio is down", "Spotwatch: radio is no longer monitored");
  }

  @Test
  void theStorageAlarmGetsOutWhenNothingCanBeWritten() throws Exception {
    Files.writeString(folder.resolve("data"), "in the way");
    storageFault = Optional.of("the disk is full");
    pass(300);

    assertThat(inbox.subjects()).containsExactly("Spotwatch: storage alarm");
  }

  @Test
  void aUnitIsToldOnceItsWindowHasClosedAndNeverAgain() throws Exception {
    try (SampleStore books = new SampleStore(folder.resolve("store"))) {
      Instant start = clock.now();
      String day = LocalDate.ofInstant(start, ZoneOffset.UTC).plusDays(1).toString();
      books.hear(day + "T00:00", day + "T23:00");
      books.air("A", day + "T06:10");
      String sheet = SampleStore.HEADER + "1,radio,A,%s,%1$s,,06:00,07:00,3,day,\n".formatted(day);
      books.keep("week", sheet);
      MissedUnitWatcher.Judge judge =
          order -> books.orders().reconcile(order, books.records(), books.settings, clock.now());
      List<Integer> told = new ArrayList<>();

      for (String time : List.of("06:59", "07:01", "07:03", "09:00", "10:00")) {
        clock.advance(Duration.between(clock.now(), books.at(day + "T" + time)));
        if (time.equals("10:00")) {
          books
              .store
              .corrections()
              .correct(
                  Stores.counted(books.store.airings(), "radio").get(0).id(),
                  Correction.Action.REJECT,
                  null,
                  null,
                  new Correction.Signature("desk", clock.now(), null));
        } else if (time.equals("09:00")) {
          books.keep("week", sheet.replace("\n1,", "\n0,radio,B,2099-01-05,,,,,1,day,\n1,"));
        }
        restart();
        new MissedUnitWatcher(book, books.store.orderSheets(), judge, ZoneOffset.UTC, clock).step();
        pass(2);
        told.add(inbox.posts.size());
      }

      assertThat(told).containsExactly(0, 0, 1, 1, 2);
      assertThat(inbox.subjects())
          .containsExactly(
              "Spotwatch: 2 units missed in week.csv", "Spotwatch: 1 unit missed in week.csv");
    }
  }

  @Test
  void theUnitsOfALargeSheetTakeLittleRoomAndThoseOfVersion1AreKept() throws IOException {
    Files.writeString(
        Files.createDirectories(folder.resolve("data")).resolve("alerts.json"),
        """
        {"version":1,"sent":[],"accounts":{"%s":{"waiting":[],"told":{"old":{"since":"2026-01-05T06:00:00Z",
        "missed":{"orderId":"id","order":"a.csv","line":"1","creative":"A","day":"2026-01-05","verdict":"missed","units":2}}}}}}
        """
            .formatted(hook.key()));
    restart();
    Map<String, Integer> many = new TreeMap<>();
    IntStream.range(0, 20_000).forEach(line -> many.put("line " + line, 1 + line % 7));

    book.queue(
        hook,
        Alert.test(clock.now()),
        "id",
        book.toldUnits(hook, "id").with(many).with(Map.of("line 3", 9)));
    restart();

    assertThat(
            Stream.of("old", "line 3", "line 19999", "other").map(book.toldUnits(hook, "id")::of))
        .containsExactly(2, 9, 1, 0);
    assertThat(shelves.read(Shelves.Table.ALERTS, JsonNode.class).toString())
        .hasSizeLessThan(250_000);
  }

  @Test
  void aNameStaysTextInAWebhookAndInAMail() throws Exception {
    Alert alert =
        Alert.of(
            Alert.Event.CHANNEL_DOWN,
            false,
            List.of(new Alert.Item(HOSTILE, clock.now(), "http://user:secret@host/ refused", null)),
            clock.now(),
            ZoneOffset.UTC);

    Http http = new Http(Map.of());
    hook.send(alert, http);
    new Mailbox("Verkehr Süd <traffic@example.com>", "spotwatch@example.com", inbox.smtp())
        .send(alert, http);

    Inbox.Post post = inbox.posts.get(0);
    Mac mac = Mac.getInstance("HmacSHA256");
    mac.init(new SecretKeySpec("key".getBytes(UTF_8), "HmacSHA256"));
    assertThat(post.signature())
        .isEqualTo("sha256=" + HexFormat.of().formatHex(mac.doFinal(post.body().getBytes(UTF_8))));
    assertThat(post.json().get("text").asText())
        .contains("&lt;!channel&gt; Ö3 東京")
        .doesNotContain("secret");
    assertThat(post.json().at("/items/0/channel").asText()).isEqualTo(HOSTILE);
    MimeMessage mail = inbox.mails.get(0);
    assertThat(mail.getSubject())
        .isEqualTo("Spotwatch: " + HOSTILE.replace("\r\n", " ") + " is down");
    assertThat(mail.getHeader("Bcc")).isNull();
    assertThat(mail.getContent().toString()).contains("Ö3 東京");
  }
}
