package io.spotwatch.audit.log.read;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Makes a table of the TIP Initiative's logTimes, versions 5 and 6, with a row for each unit in
 * turn.
 */
final class TipLog {
  private static final List<String> HEADERS =
      List.of("channel", "advertiser", "time", "length", "creative", "rate", "status");

  private TipLog() {}

  static List<Sheet.Row> rows(String name, String text, KnownNames names) {
    JsonNode root;
    try {
      root = Json.read(text, JsonNode.class);
    } catch (IllegalArgumentException damaged) {
      throw new InputException(
          name
              + ": the JSON is damaged ("
              + Messages.line(String.valueOf(damaged.getMessage()))
              + "); ask the station to send it again",
          damaged);
    }
    List<Sheet.Row> rows = new ArrayList<>(List.of(new Sheet.Row(0, HEADERS)));
    for (JsonNode message : root.isArray() ? root : List.of(root)) {
      if (!message.path("units").isArray()) {
        throw new InputException(
            name + ": this TIP message has no units; ask the station for its logTimes");
      }
      for (JsonNode unit : message.path("units")) {
        // A unit that is sold for a network airs as its children, and is billed once.
        List<JsonNode> children = unit.path("childUnits").valueStream().toList();
        for (JsonNode spot : children.isEmpty() ? List.of(unit) : children) {
          Allowance.checkpoint();
          Function<String, JsonNode> own = key -> spot.has(key) ? spot.path(key) : unit.path(key);
          rows.add(
              new Sheet.Row(
                  rows.size(),
                  List.of(
                      station(message, spot),
                      unit.at("/advertiser/advertiserName").asText(""),
                      spot.at("/dateTime/calendarDateTime").asText(""),
                      own.apply("airedLength").asText(own.apply("length").asText("")),
                      ad(own.apply("adId"), own.apply("creative"), names),
                      spot.path("rate").isNumber()
                          ? spot.path("rate")
                              .decimalValue()
                              .setScale(2, RoundingMode.HALF_UP)
                              .toPlainString()
                          : spot.path("rate").asText(""),
                      unit.path("isCredit").asBoolean() || unit.path("creditInd").asBoolean()
                          ? "credited"
                          : own.apply("status").asText(""))));
        }
      }
    }
    return rows;
  }

  private static String station(JsonNode message, JsonNode unit) {
    String id =
        unit.at("/salesElementHeader/mediaOutletId")
            .asText(unit.at("/salesElement/mediaOutletId").asText(""));
    JsonNode outlets = message.path("mediaOutlets");
    JsonNode sender = message.at("/transactionHeader/transactionId");
    return outlets
        .valueStream()
        .filter(
            outlet ->
                (id.isEmpty() && outlets.size() == 1)
                    || outlet.path("mediaOutletId").asText().equals(id)
                    || outlet.path("mediaOutletIds").findValuesAsText("id").contains(id))
        .map(
            outlet ->
                outlet.path("mediaOutletChannel").asText("").matches("(?s).*\\p{L}.*")
                    ? outlet.path("mediaOutletChannel").asText()
                    : outlet.path("mediaOutletName").asText(""))
        .findFirst()
        .orElse(
            id.isEmpty() || id.equals(sender.path("sourceId").asText())
                ? sender.path("sourceName").asText("")
                : id);
  }

  /** Of several ids, one that is known, or else the Ad-ID. */
  private static String ad(JsonNode adId, JsonNode creative, KnownNames names) {
    Predicate<JsonNode> isAdId =
        id -> id.path("srcId").asText().toLowerCase(Locale.ROOT).contains("ad-id");
    return creative
        .path("ids")
        .valueStream()
        .min(
            Comparator.comparing((JsonNode id) -> !names.isAd(id.path("id").asText()))
                .thenComparing(id -> !isAdId.test(id)))
        .map(id -> id.path("id").asText())
        .orElse(adId.asText(""));
  }
}
