package io.spotwatch.it;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.ObjectMapper;
import io.spotwatch.base.event.Json;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Product;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packages, away from the checkout, and the monitoring that comes with them. */
class InstallIT {
  private static final Path DEPLOY = EventSchema.ROOT.resolve("deploy");
  private static final Pattern METRIC = Pattern.compile("\\b(spotwatch|jvm|process)_\\w+");

  @TempDir Path folder;

  @Test
  void theTarballRunsThroughASymlink() throws Exception {
    Path home = Files.createDirectories(folder.resolve("opt/spot watch"));
    Tools.run("tar", "-xzf", built(".tar.gz"), "-C", home, "--strip-components=1");

    assertScans(
        Files.createSymbolicLink(folder.resolve("spotwatch"), home.resolve("bin/spotwatch")));
    assertThat(home.resolve("config/spotwatch.yaml")).exists();
    assertThat(home.resolve("lib").toFile().list())
        .isNotEmpty()
        .noneMatch(
            jar ->
                jar.matches("(junit|hamcrest|assertj|jqwik|awaitility|archunit|selenium|jmh).*"));
  }

  @Test
  void theDebianPackageHoldsWhatItsServiceStarts() throws Exception {
    Path root = folder.resolve("root");
    Tools.run(Tools.need("dpkg-deb", "dpkg"), "--raw-extract", built(".deb"), root);

    assertScans(root.resolve("usr/bin/spotwatch"));
    assertThat(root.resolve("lib/systemd/system/spotwatch.service"))
        .content()
        .contains("ExecStart=/usr/bin/spotwatch run --config /etc/spotwatch/spotwatch.yaml");
    assertThat(root.resolve("etc/spotwatch/spotwatch.yaml")).exists();
    assertThat(root.resolve("DEBIAN/conffiles"))
        .content()
        .contains("/etc/spotwatch/spotwatch.yaml");
    assertThat(root.resolve("DEBIAN/postinst")).isExecutable();
  }

  @Test
  void promtoolAcceptsTheAlertsAndTheDashboardsQueries() throws Exception {
    Path promtool = Tools.need("promtool", "prometheus");
    List<Map<String, String>> rules =
        dashboardQueries().stream()
            .map(
                query -> Map.of("record", "panel", "expr", query.replace("$__rate_interval", "1m")))
            .toList();
    Path asRules =
        Files.writeString(
            folder.resolve("dashboard.yml"),
            Json.write(Map.of("groups", List.of(Map.of("name", "dashboard", "rules", rules)))));

    assertThat(
            Tools.run(
                promtool,
                "check",
                "rules",
                "--lint=none",
                asRules,
                DEPLOY.resolve("monitoring/alerts.yml")))
        .contains(rules.size() + " rules found");
    assertThat(
            Tools.run(
                promtool,
                "check",
                "config",
                "--syntax-only",
                DEPLOY.resolve("compose/prometheus.yml")))
        .contains("SUCCESS");
  }

  @Test
  void theAlertsAndTheDashboardNameOnlyMetricsThatExist() throws Exception {
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    String channels = "channels: [{id: radio, file: {path: ../radio.wav, speed: 1}}]";
    try (Bus bus = new Bus();
        Product daemon =
            Product.daemon(
                folder.resolve("matcher"),
                bus.yaml()
                    + "  collect: true\narchive: {}\n"
                    + channels.replace("]", ", {id: '*', kafka: {}}]"));
        Product capture =
            Product.start(
                folder,
                "capture",
                "--config",
                Product.configure(folder.resolve("edge"), bus.yaml() + channels))) {
      capture.awaitLog("Ready at");
      Set<String> real = metricsIn(daemon.get("/metrics").body() + capture.get("/metrics").body());

      assertThat(metricsIn(String.join(" ", dashboardQueries())))
          .hasSizeGreaterThan(10)
          .isSubsetOf(real);
      assertThat(metricsIn(Files.readString(DEPLOY.resolve("monitoring/alerts.yml"))))
          .hasSizeGreaterThan(10)
          .isSubsetOf(real);
    }
  }

  private void assertScans(Path launcher) throws IOException {
    Studio.saveAds(folder);
    Studio.BROADCAST.save(folder.resolve("radio.wav"));
    try (Product scan =
        Product.launch(
            launcher,
            folder,
            Map.of(),
            "scan",
            "--templates",
            "ads",
            "--format",
            "jsonl",
            "--data",
            "data",
            "--start",
            Bus.START,
            "radio.wav")) {
      scan.awaitExit(0);
      Studio.assertIsTheBroadcast(scan.detections());
    }
  }

  private static Path built(String suffix) throws IOException {
    try (Stream<Path> files = Files.list(Path.of("target"))) {
      return files
          .filter(file -> file.toString().endsWith(suffix))
          .max(Comparator.naturalOrder())
          .orElseThrow();
    }
  }

  private static List<String> dashboardQueries() throws IOException {
    return new ObjectMapper()
        .readTree(DEPLOY.resolve("monitoring/dashboard.json").toFile())
        .findValuesAsText("expr");
  }

  private static Set<String> metricsIn(String text) {
    return METRIC.matcher(text).results().map(MatchResult::group).collect(Collectors.toSet());
  }
}
