package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.support.Product;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;
import org.openqa.selenium.By;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.WebDriverException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriver;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;

/** Drives the console in real Chromium. Each page leaves its screenshots in target/screenshots. */
abstract class BrowserTest {
  static final String MARKUP = "<img src=x onerror=alert(1)>";

  @TempDir Path folder;
  ChromeDriver browser;

  @BeforeEach
  void openBrowser() {
    ChromeOptions options =
        new ChromeOptions()
            .setBinary(Tools.need("chromium", "chromium").toFile())
            .addArguments(
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--mute-audio",
                "--autoplay-policy=no-user-gesture-required",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                "--user-data-dir=" + folder.resolve("profile"));
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    browser =
        new ChromeDriver(
            new ChromeDriverService.Builder()
                .usingDriverExecutable(Tools.need("chromedriver", "chromium-driver").toFile())
                .build(),
            options);
    resize(1280, false);
  }

  @AfterEach
  void closeBrowser() {
    if (browser != null) {
      browser.quit();
    }
  }

  void resize(int width, boolean phone) {
    browser.executeCdpCommand(
        "Emulation.setDeviceMetricsOverride",
        Map.of("width", width, "height", 860, "deviceScaleFactor", 1, "mobile", phone));
  }

  void see(String... texts) {
    Product.eventually()
        .atMost(Duration.ofSeconds(40))
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(
            () ->
                assertThat(browser.findElement(By.tagName("main")).getText())
                    .contains(texts)
                    .doesNotContain("Loading", "Comparing"));
  }

  WebElement find(String css) {
    return browser.findElement(By.cssSelector(css));
  }

  void follow(String linkText) {
    browser.findElement(By.partialLinkText(linkText)).sendKeys(Keys.ENTER);
  }

  /** Photographs the page on a laptop and on a phone, where nothing may stick out sideways. */
  void look(String name) throws IOException {
    Path shots = Files.createDirectories(Path.of("target/screenshots"));
    Files.write(shots.resolve(name + ".png"), browser.getScreenshotAs(OutputType.BYTES));
    resize(390, true);
    Files.write(shots.resolve(name + "-phone.png"), browser.getScreenshotAs(OutputType.BYTES));
    assertThat((Long) browser.executeScript("return document.documentElement.scrollWidth"))
        .as(name)
        .isLessThanOrEqualTo(390);
    resize(1280, false);
    assertThat(browser.findElements(By.cssSelector("main img[src=x]")))
        .as("markup from a name")
        .isEmpty();
  }

  void signIn(Product daemon, String token) {
    browser.get(daemon.address());
    see("Sign in");
    find("input[name=token]").sendKeys(token, Keys.ENTER);
  }

  /** Waits for the dialog that says what a change will do, and agrees to it. */
  void agreeTo(String... texts) {
    read(texts);
    find("dialog button.primary").click();
  }

  void read(String... texts) {
    Product.eventually()
        .ignoreExceptionsInstanceOf(WebDriverException.class)
        .untilAsserted(() -> assertThat(find("dialog").getText()).contains(texts));
  }
}
