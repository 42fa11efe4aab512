package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.kafka.client.EmbeddedBroker;
import io.spotwatch.support.Bus;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import org.junit.jupiter.api.Order;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.interactions.Actions;

/** The changes that people make in the console, and what the airings topic says after each. */
@Order(2)
class EditsIT extends BrowserTest {
  private static final String LONG_ID = "ZOOM_TYRES_SPRING_2026_NATIONAL_RADIO_30_FINAL_V2";
  private static final String SHEET =
      "line,channel,creative,startDate,endDate,from,to,count,per,rate\n";
  private static final String WEEKLY =
      "1,radio,coffee,2026-01-05,2026-01-11,06:00,06:01,2,week,50\n";
  private static final String DAILY = "2,radio,tyres,2026-01-05,2026-01-05,06:00,06:01,1,day,40\n";
  private Bus bus;
  private Product daemon;

  @Test
  void airingsAdsOrdersAndStationsKeepTheirPastsThroughEveryChange() throws Exception {
    Studio.saveAds(folder);
    Studio.BROADCAST.then(Studio.song(40)).save(folder.resolve("tuesday.wav"));
    try (Bus ownBus = new Bus();
        Product ownDaemon =
            Product.daemon(
                folder,
                ownBus.yaml()
                    + "archive: {}\ntimeZone: UTC\nchannels: [{id: radio, file: {path: tuesday.wav, start: 2026-01-06T06:00:00Z}}]")) {
      bus = ownBus;
      daemon = ownDaemon;
      awaitTopic("coffee Bean There true", "tyres Zoom false");
      List<String> ids = bus.airings().stream().map(AiringRecord::id).toList();

      rejectOnceAndUndo();
      replaceAndRename();
      mergeRetireAndRestore();
      assertThat(bus.airings()).map(AiringRecord::id).containsExactlyInAnyOrderElementsOf(ids);
      reviseAnOrder();
      seeTotals();
      editAStation();
    }
  }

  private void awaitTopic(String... airings) {
    Product.eventually()
        .untilAsserted(
            () ->
                assertThat(bus.airings().stream().sorted(Comparator.comparing(AiringRecord::start)))
                    .map(
                        airing ->
                            airing.templateId()
                                + " "
                                + airing.advertiser()
                                + " "
                                + airing.complete())
                    .containsExactly(airings));
  }

  private void open(String address, String... texts) {
    browser.get(daemon.address() + "/#/" + address);
    see(texts);
  }

  private void retype(String name, String text) {
    WebElement input = find("input[name=" + name + "]");
    input.clear();
    input.sendKeys(text, Keys.ENTER);
  }

  private void press(String label) {
    browser.findElement(By.xpath("//main//button[starts-with(., '" + label + "')]")).click();
  }

  private void rejectOnceAndUndo() {
    open("detections", "incomplete");
    find("tbody a").click();
    see("Reassign");
    Product.eventually()
        .until(() -> browser.findElements(By.cssSelector("#ads option")).size() == 2);
    new Actions(browser).doubleClick(find("button[value=reject]")).perform();
    awaitTopic("coffee Bean There true");
    open("review", "Nothing is in doubt", "rejected");
    press("Undo");
    awaitTopic("coffee Bean There true", "tyres Zoom false");
  }

  private void replaceAndRename() throws IOException {
    open("templates/tyres", "Replace or merge");
    find("input[type=file]")
        .sendKeys(Studio.TYRES.cut(0, 7).save(folder.resolve("cut.wav")).toString());
    read("new master of tyres", "Its past airings (1)", "searched again");
    look("replace");
    agreeTo("Replace tyres with cut.wav?");
    awaitTopic("coffee Bean There true", "tyres Zoom true");
    see("a new master");

    find("input[name=advertiser]").sendKeys(" Ltd");
    retype("id", LONG_ID);
    agreeTo("will count as " + LONG_ID, "will pass to Zoom Ltd");
    awaitTopic("coffee Bean There true", LONG_ID + " Zoom Ltd true");
    see("renamed from tyres");
    look("renamed");
    open("templates/tyres", "This ad is now " + LONG_ID);
  }

  private void mergeRetireAndRestore() throws IOException {
    open("templates/" + LONG_ID, "Replace or merge");
    retype("into", "coffee");
    agreeTo("will count as coffee, and pass to Bean There");
    awaitTopic("coffee Bean There true", "coffee Bean There true");
    see("It is a recording of coffee");
    look("version");
    press("Separate");
    agreeTo("will leave coffee");
    awaitTopic("coffee Bean There true", LONG_ID + " Zoom Ltd true");

    open("templates/coffee", "Bean There", "It is another recording of");
    press("Retire");
    agreeTo("will stay as they are");
    see("Retired", "1 template");
    look("retired-list");
    follow("coffee");
    see("retired", "Latest airings", "06:00:04");
    look("retired");
    press("Restore");
    agreeTo("The archive is searched");
    see("restored", "Replace or merge");
  }

  private void reviseAnOrder() throws IOException {
    Path sheet = Files.writeString(folder.resolve("week.csv"), SHEET + WEEKLY + DAILY);
    open("orders", "No orders yet");
    find("input[type=file]").sendKeys(sheet.toString());
    see("2 lines, 3 units");
    press("Keep this order");
    see("Verdicts", "2026-01-06", "2026-01-05 to 2026-01-11", "06:00-06:01", "Value in doubt");
    find("button[aria-label='Override this unit of line 2']").click();
    find("input[name=note]").sendKeys("The log shows it", Keys.ENTER);
    see("overridden by owner");

    Files.writeString(sheet, SHEET + DAILY.replace(",1,day", ",2,day") + WEEKLY);
    open("orders", "Sheets");
    find("input[type=file]").sendKeys(sheet.toString());
    see("It buys the same ads as week.csv");
    press("Revise week.csv");
    see("What differs", "Units: 1 → 2");
    look("revision");
    press("Keep this revision");
    see("Revisions", "overridden by owner", "2 lines, 4 units");
    look("revised");
    press("Remove");
    read("1 override");
    find("dialog button").click();
  }

  private void seeTotals() throws IOException {
    open(
        "totals?by=advertiser",
        "Share of airtime by advertiser",
        "Zoom Ltd",
        "53.",
        "46.",
        "100.0 %");
    look("totals");
    open(
        "totals?by=hour&from=2026-01-06&to=2026-01-06",
        "Share of airtime by hour",
        "06:00",
        "23 h 58 min");
    look("totals-by-hour");
    open("detections", LONG_ID);
    look("long-id");
  }

  private void editAStation() throws Exception {
    open("stations", "Add a station");
    for (String id : List.of("s10", "s2")) {
      find("input[name=url]")
          .sendKeys(
              "http://127.0.0.1:" + EmbeddedBroker.freePort(0) + "/",
              Keys.TAB,
              id,
              Keys.TAB,
              "Europe/Oslo");
      press("Add");
      see(id);
    }
    see("down");
    assertThat(find("tbody").getText()).containsSubsequence("radio", "s2", "s10");
    look("stations");
    find("a[aria-label='Edit s2']").click();
    see("New stream address");
    retype("url", "http://127.0.0.1:" + EmbeddedBroker.freePort(0) + "/moved");
    agreeTo("It reconnects", "will stay as they are");
    see("/moved");
    assertThat(find("input[name=timeZone]").getDomProperty("value")).isEqualTo("Europe/Oslo");
    look("station");

    open("stations", "All stations");
    find("button[aria-label='Pause s2']").click();
    see("paused", "Resume");
    find("button[aria-label='Remove s10']").click();
    agreeTo("for good");
    Product.eventually().until(() -> !find("main").getText().contains("s10"));
    open("live", "paused");
    assertThat(find("main").getText()).doesNotContain("s10");
    find("input[type=search]").sendKeys("paused");
    assertThat(find("tbody").getText()).contains("s2").doesNotContain("radio");
  }
}
