package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.spotwatch.app.demo.Sound;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.ad.TemplatePeriod;
import io.spotwatch.match.Flight;
import io.spotwatch.match.SpotterKind;
import io.spotwatch.match.Template;
import io.spotwatch.match.TemplateKind;
import io.spotwatch.match.engine.Spotters;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Function;

/** The ads and the programme that most tests share. */
public final class Studio {
  public static final Sound COFFEE = Sound.ad(1, 6);
  public static final Sound TYRES = Sound.ad(2, 12);

  /** Coffee whole at 4 s, and the first 7 s of tyres at 15 s. */
  public static final Sound BROADCAST = talk(4).then(COFFEE, song(5), TYRES.cut(0, 7), talk(8));

  private Studio() {}

  public static Sound talk(double seconds) {
    return Sound.speech(50, seconds);
  }

  public static Sound song(double seconds) {
    return Sound.music(51, seconds);
  }

  public static Template template(String id, short[] samples) {
    return new Template(
        id,
        TemplateKind.SPOT,
        samples.length,
        Spotters.fingerprint(SpotterKind.AREA, samples, TemplateKind.SPOT),
        Map.of(),
        Flight.ALWAYS);
  }

  /** Puts the two ads and their manifest into a folder's "ads". */
  public static Path saveAds(Path folder) throws IOException {
    Path ads = folder.resolve("ads");
    COFFEE.save(ads.resolve("coffee.wav"));
    TYRES.save(ads.resolve("tyres.wav"));
    Files.writeString(
        ads.resolve("templates.csv"), "file,advertiser\ncoffee.wav,Bean There\ntyres.wav,Zoom\n");
    return ads;
  }

  public static void assertIsTheBroadcast(List<Detection> detections) {
    assertThat(detections)
        .extracting(Detection::templateId, Detection::complete)
        .containsExactly(tuple("coffee", true), tuple("tyres", false));
    assertThat(detections.get(0).airtimeSeconds()).isCloseTo(6, within(0.05));
    assertThat(detections.get(1).airtimeSeconds()).isCloseTo(7, within(0.25));
  }

  /** A detection with some of its properties set, given as names and values. */
  public static Detection with(Detection detection, Object... properties) {
    ObjectNode json = Json.read(Json.write(detection), ObjectNode.class);
    for (int at = 0; at < properties.length; at += 2) {
      json.putPOJO((String) properties[at], properties[at + 1]);
    }
    return Json.read(Json.write(json), Detection.class);
  }

  /** A 30 s template as the ledger is told of it, with details given as names and values. */
  public static TemplatePeriod.Details details(String contentId, String... details) {
    Map<String, String> metadata = new TreeMap<>();
    for (int at = 0; at < details.length; at += 2) {
      metadata.put(details[at], details[at + 1]);
    }
    Function<String, Instant> edge =
        name -> Optional.ofNullable(metadata.remove(name)).map(Instant::parse).orElse(null);
    return new TemplatePeriod.Details(
        contentId,
        false,
        metadata.get("advertiser"),
        edge.apply("from"),
        edge.apply("until"),
        List.of(),
        30.0,
        metadata,
        null,
        null);
  }

  /** A stored-looking detection of a whole 30 s ad. */
  public static Detection detection(
      String channel, String templateId, String advertiser, Instant start) {
    return detection(channel, templateId, advertiser, start, 0, 30);
  }

  public static Detection detection(
      String channel,
      String templateId,
      String advertiser,
      Instant start,
      double fromSeconds,
      double toSeconds) {
    double airtime = toSeconds - fromSeconds;
    return new Detection(
        1,
        "detection",
        UUID.nameUUIDFromBytes((channel + templateId + start).getBytes(UTF_8)).toString(),
        "trigger",
        channel,
        templateId,
        Map.of("advertiser", advertiser),
        start,
        start.plusMillis((long) (airtime * 1000)),
        start.plusSeconds(1),
        null,
        null,
        airtime,
        30,
        fromSeconds,
        toSeconds,
        airtime == 30,
        airtime / 30,
        List.of(),
        1,
        0.99,
        List.of(),
        null,
        null,
        null,
        null,
        null,
        null,
        null,
        null);
  }
}
