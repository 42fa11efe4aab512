package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.awaitility.Awaitility.await;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.WindowType;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;

/** The console, page by page. */
@Order(2)
class ConsoleIT extends BrowserTest {
  private static final String TOKEN = "console-token";

  @Test
  void theLivePageStaysCurrentInManyTabsAndSaysWhenAWorkerFails() throws Exception {
    Studio.saveAds(folder);
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    String kafka = "kafka: {bootstrapServers: '127.0.0.1:" + EmbeddedBroker.freePort(0) + "'}\n";
    try (Product daemon = Product.daemon(folder, kafka + "channels: []")) {
      String firstTab = browser.getWindowHandle();
      for (int tab = 0; tab < 7; tab++) {
        browser.switchTo().newWindow(WindowType.TAB).get(daemon.address());
        see("Nothing has aired yet");
      }

      Product.configure(
          folder,
          kafka + "channels: [{id: radio, file: {path: radio.wav, start: 2026-01-05T06:00:00Z}}]");
      daemon.signal("HUP");

      see("coffee", "tyres", "outbox-relay is failing", "does not answer");
      for (String tab : browser.getWindowHandles()) {
        if (!tab.equals(firstTab)) {
          browser.switchTo().window(tab).close();
        }
      }
      browser.switchTo().window(firstTab).get(daemon.address());
      see("outbox-relay is failing");
      look("troubles");
    }
  }

  @Test
  void anAdminMakesTokensAndAPageClearsWhenItsTokenIsRemoved() throws Exception {
    Studio.saveAds(folder);
    try (Product daemon = Product.daemon(folder, "channels: []")) {
      browser.get(daemon.address() + "/#/tokens");
      see("No named tokens yet");
      find("input[name=name]").sendKeys("chief", Keys.ENTER);
      see("add an admin's first");
      find("option[value=admin]").click();
      find("button.primary").click();
      see("Copy the token of chief", "Remove");
      find("input[name=name]").sendKeys(MARKUP, Keys.ENTER);
      see("Copy the token of " + MARKUP);
      String token = find(".secret input").getDomProperty("value");
      Product.eventually().until(() -> find("#sign-out").isDisplayed());
      look("tokens");
      assertThat(browser.executeScript("return document.cookie")).isEqualTo("");

      find("#sign-out").click();
      see("Sign in");
      signIn(daemon, "wrong");
      see("This token is wrong");
      look("sign-in");
      signIn(daemon, token);
      see("Latest detections");
      follow("Templates");
      see("coffee");
      Product.run(0, folder, "tokens", "remove", MARKUP, "-c", "spotwatch.yaml");

      see("Sign in");
      assertThat(find("body").getText()).doesNotContain("coffee", "Templates", MARKUP);
    }
  }

  @Test
  void aNewUserIsToldWhatToDoOnEveryEmptyPage() throws Exception {
    try (Product daemon = Product.daemon(folder, "channels: []")) {
      browser.get(daemon.address());
      see("No channels yet", "Nothing has aired yet");
      look("empty");
      Map.of(
              "Detections",
              "Add ads under Templates",
              "Templates",
              "There are no ads yet",
              "New ads",
              "Discovery is off",
              "Totals",
              "Nothing aired in this period",
              "Review",
              "Nothing is in doubt",
              "Stations",
              "No stations yet",
              "Alerts",
              "Nobody is told",
              "Orders",
              "No orders yet",
              "Archive",
              "No archive is kept")
          .forEach(
              (page, hint) -> {
                follow(page);
                see(hint);
              });
    }
  }

  @Test
  void trafficStaffGoFromAnAiringToItsProofAndFromAnOrderToItsAudio() throws Exception {
    Path ads = Studio.saveAds(folder);
    Files.writeString(
        ads.resolve("templates.csv"),
        "file,advertiser,title\ncoffee.wav,Bean There,"
            + MARKUP
            + "\ntyres.wav,Zoom,Four for three\n");
    Files.writeString(ads.resolve("broken.mp3"), "not audio");
    Sound unknown = Sound.ad(8, 10);
    Studio.BROADCAST.then(unknown, Studio.song(25)).save(folder.resolve("monday.wav"));
    try (Bus bus = new Bus();
        Product daemon =
            Product.daemon(
                folder,
                bus.yaml()
                    + "http: {port: 0, token: "
                    + TOKEN
                    + "}\narchive: {}\n"
                    + "channels: [{id: radio-1, file: {path: monday.wav, start: 2026-01-05T06:00:00Z}}, {id: radio-2, kafka: {}}]")) {
      signIn(daemon, TOKEN);
      see("radio-1", "the recording has ended", "2026-01-05 06:00:15");
      bus.send("radio-2", Studio.song(20).then(Studio.COFFEE, Studio.song(4), Studio.TYRES), 0, 36);
      see("on air tyres", "2026-01-05 06:00:20", "1 problem in the library");
      look("live");

      visitDetections();
      visitTemplates();
      visitOrders();
      visitLogs();
      visitArchive(daemon);
      assertThat(browser.manage().logs().get(LogType.BROWSER))
          .extracting(LogEntry::getMessage)
          .allMatch(message -> message.matches(".*status of 40[014].*"));
    }
  }

  @Test
  void newAdsAreHeardTrimmedAndDecidedOnByKeyboard() throws Exception {
    Sound shoes = Sound.ad(101, 15);
    Sound bank = Sound.ad(102, 10);
    Sound.speech(1, 10)
        .then(
            shoes,
            Sound.speech(2, 20),
            bank,
            Sound.speech(3, 20),
            shoes,
            Sound.speech(4, 20),
            shoes,
            Sound.speech(5, 20),
            bank,
            Sound.speech(6, 15))
        .save(folder.resolve("monday.wav"));
    try (Product daemon =
        Product.daemon(
            folder,
            "discovery: {every: 10s}\nchannels: [{id: radio, file: {path: monday.wav, start: 2026-01-05T06:00:00Z}}]")) {
      daemon.awaitMetric("spotwatch_discovery_candidates", 2);
      browser.get(daemon.address() + "/#/candidates");
      see("the most aired first", "radio");
      look("candidates");
      find("tbody a").sendKeys(Keys.ENTER);
      see("3 airings", "2026-01-05 06:01:");
      new Actions(browser).sendKeys("p").perform();
      await()
          .until(
              () ->
                  (Boolean)
                      browser.executeScript("return !document.querySelector('audio').paused"));
      browser.executeScript(
          "document.querySelector('audio').pause(); document.querySelector('audio').currentTime = 13");
      new Actions(browser).sendKeys("]").perform();
      look("candidate");
      new Actions(browser)
          .sendKeys("n", "shoes", Keys.TAB, "Sole Trader", Keys.TAB, MARKUP, Keys.ENTER)
          .perform();
      see("Named shoes", "2 airings");
      assertThat(folder.resolve("ads/templates.csv"))
          .content(UTF_8)
          .contains("Sole Trader", ",13.00");
      new Actions(browser).sendKeys("d").perform();
      see("for good", "Nothing waits");
      daemon.awaitDetections(3);
      follow("Detections");
      see("shoes", "Sole Trader", "found in the archive");
    }
  }

  @Test
  void everyPageCopesWithFiftyStations() throws Exception {
    Studio.saveAds(folder);
    Studio.COFFEE.louder(-3).save(folder.resolve("ads/coffee-copy.wav"));
    Studio.BROADCAST.save(folder.resolve("monday.wav"));
    String channels =
        IntStream.rangeClosed(1, 50)
            .mapToObj(
                number ->
                    "\n  - {id: 'Station %02d FM', file: {path: monday.wav, start: '2026-01-05T%02d:%02d:00Z'}}"
                        .formatted(number, number % 24, number))
            .collect(Collectors.joining());
    try (Product daemon = Product.daemon(folder, "evidence: {format: wav}\nchannels:" + channels)) {
      daemon.awaitDetections(100);
      browser.get(daemon.address());
      for (String page : List.of("Live", "Review", "Stations", "Detections")) {
        see("Station");
        follow(page);
        Product.eventually().until(() -> browser.getTitle().startsWith(page));
        see("Station 23 FM");
        look("fifty-" + page.toLowerCase(Locale.ROOT));
      }
      assertThat(browser.findElements(By.cssSelector(".track"))).hasSize(50);

      follow("Review");
      see("the least sure first", "coffee-copy");
      String second = browser.findElements(By.cssSelector("tbody a")).get(1).getDomProperty("href");
      find("tbody a").click();
      see("Reassign");
      new Actions(browser).sendKeys("r").perform();
      Product.eventually().until(() -> second.equals(browser.getCurrentUrl()));
      see("Reassign", "coffee-copy");
      follow("Detections");
      see("Station 23 FM");

      find("input[name=templateId]").sendKeys("TYRES");
      browser.executeScript("document.querySelector('input[name=from]').value = '2026-01-05'");
      find("button.primary").click();
      see("Clear", "tyres");
      assertThat(find("tbody").getText()).doesNotContain("coffee");
    }
  }

  private void visitDetections() throws IOException {
    follow("Detections");
    see("Airings", "heard 0.0");
    assertThat(browser.findElements(By.cssSelector(".track a"))).hasSize(3);
    assertThat(browser.findElements(By.cssSelector(".track .deaf"))).isNotEmpty();
    look("detections");
    find("select[name=complete]").sendKeys("Incomplete");
    find("input[name=templateId]").sendKeys(Keys.ENTER);
    see("Clear");
    assertThat(browser.findElements(By.cssSelector("tbody tr"))).hasSize(1);
    assertThat(browser.findElement(By.linkText("CSV")).getAttribute("href"))
        .contains("complete=false");
    find("#zone").sendKeys("Asia/Tokyo");
    see("2026-01-05 15:00:15");
    find("#zone option:first-child").click();
    see("2026-01-05 06:00:15");

    follow("06:00:15");
    see("tyres on radio-1", "the evidence", "the reference");
    browser.executeScript("document.querySelector('audio').play()");
    await()
        .until(
            () ->
                (Boolean)
                    browser.executeScript(
                        "return document.querySelector('audio').currentTime > 0.2"));
    String redColumns =
        "const c = document.querySelectorAll('canvas')[1], d = c.getContext('2d').getImageData(0, c.height / 2, c.width, 1).data;"
            + "return d.findIndex((v, i) => i % 4 == 0 && v > 150 && d[i + 3] > 200) / d.length";
    assertThat(((Number) browser.executeScript(redColumns)).doubleValue())
        .as("where the missing part begins")
        .isCloseTo(7 / 12.0, within(0.03));
    look("detection");
  }

  private void visitTemplates() throws IOException {
    follow("Templates");
    see("broken.mp3: ", MARKUP);
    find("input[type=file]")
        .sendKeys(Studio.TYRES.cut(3, 9).save(folder.resolve("tyres-short.wav")).toString());
    see("Id of tyres-short.wav");
    find("input[name=advertiser]").sendKeys(Keys.ENTER);
    see("Added tyres-short", "the same audio");
    look("templates");
    find("input[type=search]").sendKeys("short");
    browser.navigate().refresh();
    see("1 template", "the same audio");
    follow("tyres-short");
    see("By harmony", "Shared audio");
    find("input[name=advertiser]").sendKeys("Zoom", Keys.ENTER);
    see("Saved");
    assertThat(folder.resolve("ads/templates.csv")).content(UTF_8).contains("tyres-short.wav,Zoom");
    WebElement wave = find("canvas");
    int sixth = wave.getSize().getWidth() / 6;
    new Actions(browser)
        .moveToElement(wave, -2 * sixth, 0)
        .clickAndHold()
        .moveByOffset(4 * sixth, 0)
        .release()
        .perform();
    find("input[name=trimEnd]").sendKeys(Keys.ENTER);
    see("Trimmed", "Cut as the trim says");
    assertThat(folder.resolve("ads/templates.csv"))
        .content(UTF_8)
        .containsPattern("Zoom,,(0\\.9|1\\.0)\\d,(4\\.9|5\\.0)\\d");
    look("template");
    find("button.danger").click();
    agreeTo("Retire tyres-short?");
    see("2 templates");
  }

  private void visitOrders() throws IOException {
    String orders =
"""
Line,Station,ISCI,Date,From,Closes,Spots,Rate,Buyer
1,radio-1,coffee,05/01/2026,6:00,6:01,2,50,North
2,radio-1,tyres,05/01/2026,6:00,6:01,1,40,North
3,radio-2,coffee,05/01/2026,6a,10a,2,25,North
""";
    Path sheet = Files.writeString(folder.resolve("January.csv"), orders);
    follow("Orders");
    see("No orders yet");
    find("input[type=file]").sendKeys(sheet.toString());
    see("January.csv, column F", "\"Closes\" is not a known header");
    look("orders");
    find("select[name=Closes] option[value=to]").click();
    see("January.csv, cell D2", "day first or month first");
    find("select[name=dateOrder] option[value=dmy]").click();
    see("3 lines, 5 units", "06:00-06:01", "the column \"Buyer\" was not used");
    look("order-preview");
    find("button.primary").click();
    see("1 of 2", "short", "missed", "unverifiable", "Value owed", "90.00");
    look("order");
    follow("06:00:15");
    see("tyres on radio-1");
  }

  private void visitLogs() throws IOException {
    Path log =
        Files.writeString(
            folder.resolve("Post log.csv"),
            """
        Air Date,Air Time,Ad-ID,Length,Rate,Program
        2026-01-05,6:00:07 AM,coffee,,55,%s
        2026-01-05,6:00:18 AM,tyres,,40,News
        2026-01-05,9:30:00 AM,coffee,,50,News
        """
                .formatted(MARKUP));
    follow("Logs");
    see("No logs yet");
    find("input[type=file]").sendKeys(log.toString());
    see("there is no \"channel\" column");
    find("input[name=value]").sendKeys("radio-1", Keys.ENTER);
    see("3 spots, 145.00 billed", "stated");
    look("log-preview");
    find("button.primary").click();
    see("Value disputed", "short", "unverifiable", "3 s ahead");
    find("select[name=order] option:last-child").click();
    see("Bought, billed and aired", "billed at 5.00 over the ordered rate", "not ordered");
    find("button[aria-label='Override row 4']").click();
    find("input[name=note]").sendKeys("Heard on the station's tape", Keys.ENTER);
    see("overridden by owner");
    look("log");
    follow("Logs");
    see("Post log.csv", "radio-1");
    look("logs");
  }

  private void visitArchive(Product daemon) throws IOException {
    browser.get(daemon.address() + "/#/archive?channel=radio-1&at=2026-01-05T06:00:00");
    see("06:00:00–06:02:00", "Make a template of it");
    find("input[name=from]").sendKeys("30");
    find("input[name=to]").sendKeys("40");
    find("input[name=id]").sendKeys("newcomer", Keys.ENTER);
    see("Saved as newcomer");
    look("archive");
    follow("Live");
    see("newcomer", "found in the archive");
  }
}
