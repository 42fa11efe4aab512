package io.spotwatch.it;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.Wav;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.io.Digests;
import io.spotwatch.support.Broadcaster;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Inbox;
import io.spotwatch.support.Product;
import io.spotwatch.support.Proofs;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;

/** A small firm's week, from an empty data folder, in the browser alone. */
@Order(2)
class WeekIT extends BrowserTest {
  private static final String TOKEN = "the-owners-token";
  private static final String STATION = "Radio Ö 東京";
  private static final String CLIENT = "Bean & <Söhne>";

  @Test
  void aWeeksWorkNeedsNoShell() throws Exception {
    // Coffee at 2 s, and at 12 s its first 4 s, which the desk will not accept.
    Sound programme =
        Studio.talk(2)
            .then(
                Studio.COFFEE,
                Studio.song(4),
                Studio.COFFEE.cut(0, 4),
                Sound.speech(60, 4),
                Studio.TYRES,
                Sound.speech(61, 200));
    Proofs.logo(folder.resolve("logo.png"));
    try (Inbox inbox = new Inbox();
        Bus bus = new Bus();
        Broadcaster trial = broadcast(programme);
        Broadcaster station = broadcast(programme);
        Product daemon =
            Product.daemon(
                folder,
                bus.yaml()
                    + """
            http: {port: 0, token: %s}
            report: {firm: Earshot Audit, logo: logo.png}
            alerts:
              - {after: 0s, webhook: {url: "%s", secret: key}}
              - {events: [unitMissed], after: 0s, email: {to: [traffic@example.com], from: spotwatch@example.com, smtp: "%s"}}
            """
                        .formatted(TOKEN, inbox.webhook(), inbox.smtp()))) {
      signIn(daemon, TOKEN);
      see("Getting started");
      look("first-start");

      uploadAds();
      addStation(trial, station);
      Detection whole = bus.awaitDetections(1).get(0);
      importOrder(whole.start().atZone(ZoneOffset.UTC).minusSeconds(1));
      Product.eventually()
          .untilAsserted(
              () ->
                  assertThat(
                          inbox.posts.stream()
                              .flatMap(post -> post.json().findValuesAsText("verdict").stream()))
                      .containsExactlyInAnyOrder("missed", "short"));
      Product.eventually().until(() -> !inbox.mails.isEmpty());
      assertThat(inbox.mails.get(0).getContent().toString()).contains(STATION, "in week.csv");
      follow("Alerts");
      see("in week.csv", "sent");
      find(".heading button").click();
      see("Accepted: the webhook", "Accepted: e-mail");
      look("alerts");

      rejectAndOverride();
      Product.eventually()
          .untilAsserted(
              () ->
                  assertThat(bus.records(bus.topics().corrections()))
                      .extracting(
                          record ->
                              EventSchema.parse(new String(record.value(), UTF_8))
                                  .get("action")
                                  .asText())
                      .containsExactly("reject", "override"));
      bus.awaitDetections(3);
      exportProof(daemon, whole);

      follow("Stations");
      see("All stations", STATION);
      find("input[name=id]").sendKeys("half typed");
      find("button[value=pause]").click();
      see("Resume");
      assertThat(browser.switchTo().activeElement().getText()).isEqualTo("Resume");
      find("#zone").sendKeys("Asia/Tokyo");
      Product.eventually()
          .ignoreExceptions()
          .until(() -> find("input[name=id]").getDomProperty("value").equals("half typed"));
      visitAsClient(
          daemon,
          Product.run(
                  0,
                  folder,
                  "tokens",
                  "add",
                  "bean",
                  "--role",
                  "viewer",
                  "--advertiser",
                  CLIENT,
                  "--config",
                  "spotwatch.yaml")
              .out()
              .strip());
    }
  }

  private static Broadcaster broadcast(Sound programme) throws IOException {
    return new Broadcaster(
        Wav.toBytes(programme.toSamples()),
        "audio/wav",
        programme.seconds(),
        listener -> listener.play(0, programme.seconds()));
  }

  private void uploadAds() throws IOException {
    follow("Add your ads");
    see("There are no ads yet");
    for (List<String> ad :
        List.of(
            List.of("BEAN01", CLIENT, "朝のコーヒー " + MARKUP), List.of("ZOOM01", "Zoom", "Tyres"))) {
      find("input[type=file]")
          .sendKeys(
              (ad.get(0).equals("BEAN01") ? Studio.COFFEE : Studio.TYRES)
                  .save(folder.resolve("final mix.wav"))
                  .toString());
      see("Id of final mix.wav");
      find("input[name=advertiser]").sendKeys(ad.get(1));
      find("input[name=id-0]").clear();
      find("input[name=id-0]").sendKeys(ad.get(0), Keys.TAB, ad.get(2));
      look("upload");
      find("input[name=id-0]").sendKeys(Keys.ENTER);
      see("Added " + ad.get(0), ad.get(2));
    }
  }

  private void addStation(Broadcaster trial, Broadcaster station) throws IOException {
    follow("Stations");
    see("No stations yet");
    find("input[name=url]").sendKeys("http://" + trial.address() + "/");
    find("button[value=test]").click();
    see("mono", "dB", "this one");
    look("station-test");
    find("input[name=url]").clear();
    find("input[name=url]").sendKeys("http://" + station.address() + "/", Keys.TAB, STATION);
    find("button[value=save]").click();
    see("Pause");
  }

  private void importOrder(ZonedDateTime start) throws IOException {
    LocalTime from = start.toLocalTime().withNano(0);
    Path sheet =
        Files.writeString(
            folder.resolve("week.csv"),
            "line,channel,creative,startDate,from,to,count,rate\n"
                + String.join(
                    ",",
                    "1",
                    STATION,
                    "BEAN01",
                    start.toLocalDate().toString(),
                    from.toString(),
                    from.plusSeconds(15).toString(),
                    "3",
                    "50"));
    follow("Orders");
    see("No orders yet");
    find("input[type=file]").sendKeys(sheet.toString());
    see("3 units");
    find("button.primary").click();
    see("By line");
  }

  private void rejectAndOverride() throws IOException {
    follow("Review");
    see("Nothing is in doubt", "Nobody has corrected anything");
    follow("Detections");
    see("incomplete");
    browser.findElement(By.xpath("//tbody/tr[contains(., 'incomplete')]//a")).click();
    see("Reassign");
    find("input[name=note]").sendKeys("A trailer, not the ad", Keys.ENTER, Keys.ESCAPE);
    look("detection-review");
    find("button[value=reject]").click();
    see("rejected");
    follow("Review");
    see("Nothing is in doubt", "rejected", "A trailer, not the ad", "owner");
    look("review");

    openOrder();
    assertThat(find("main").getText()).doesNotContain("short");
    find("select[name=verdict] option[value=missed]").click();
    find("button[aria-label^=Override]").click();
    find("input[name=note]").sendKeys("The station's log shows it");
    look("override");
    find("input[name=note]").sendKeys(Keys.ENTER);
    see("2 of 3");
    assertThat(find("select[name=verdict]").getDomProperty("value")).isEqualTo("missed");
    assertThat(browser.getCurrentUrl()).endsWith("?verdict=missed");
    assertThat(browser.switchTo().activeElement().getText()).isEqualTo("Override");
    find("select[name=verdict] option").click();
    see("overridden by owner");
  }

  private void openOrder() {
    follow("Orders");
    see("Sheets", "Uploaded");
    find("tbody a").click();
    see("Verdicts");
  }

  private void exportProof(Product daemon, Detection whole) throws Exception {
    follow("Detections");
    see("ZOOM01");
    // It is chosen, and not applied.
    find("select[name=advertiser]").sendKeys("Bean");
    Map<String, byte[]> files = Proofs.unzip(download(daemon, "ZIP with clips"));
    byte[] pdf = download(daemon, "PDF");
    Files.write(Path.of("target/screenshots/proof.pdf"), pdf);

    assertThat(Proofs.pdfText(pdf))
        .contains("Earshot Audit", STATION, CLIENT, "朝のコーヒー")
        .doesNotContain("ZOOM01");
    assertThat(files.keySet())
        .filteredOn(name -> name.startsWith("clips/"))
        .singleElement()
        .satisfies(
            name -> {
              assertThat(name).startsWith("clips/Radio_Ö_東京_");
              assertThat(Digests.of(files.get(name))).isEqualTo(whole.evidence().sha256());
            });
    Files.createDirectories(folder.resolve("proof/clips"));
    for (Map.Entry<String, byte[]> file : files.entrySet()) {
      Files.write(folder.resolve("proof/" + file.getKey()), file.getValue());
    }
    browser.get(folder.resolve("proof/index.html").toUri().toString());
    browser.executeScript("document.querySelector('audio').play()");
    await()
        .until(
            () ->
                (Boolean)
                    browser.executeScript(
                        "return document.querySelector('audio').currentTime > 0.2"));
    Files.write(Path.of("target/screenshots/proof.png"), browser.getScreenshotAs(OutputType.BYTES));
    browser.get(daemon.address());
    see("Latest detections");
  }

  private byte[] download(Product daemon, String linkText) throws Exception {
    String path =
        browser
            .findElement(By.linkText(linkText))
            .getAttribute("href")
            .substring(daemon.address().length());
    return Product.send(
            daemon.request(path).header("Authorization", "Bearer " + TOKEN),
            HttpResponse.BodyHandlers.ofByteArray())
        .body();
  }

  private void visitAsClient(Product daemon, String token) throws IOException {
    find("#sign-out").click();
    see("Sign in");
    signIn(daemon, token);
    see("BEAN01");
    assertThat(find("header").getText())
        .contains("bean")
        .doesNotContain("Stations", "Review", "Archive");
    for (String page : List.of("Live", "Templates", "Detections")) {
      follow(page);
      see(page, "BEAN01");
      assertThat(find("main").getText()).doesNotContain("ZOOM01", "Zoom", "Choose files");
    }
    find("tbody a").click();
    see("the evidence", "the reference");
    follow("BEAN01");
    see("Latest airings");
    assertThat(browser.findElements(By.cssSelector(".notice.bad"))).isEmpty();
    openOrder();
    assertThat(find("main").getText()).contains("2 of 3").doesNotContain("Remove", "Undo");
    look("client-order");
  }
}
