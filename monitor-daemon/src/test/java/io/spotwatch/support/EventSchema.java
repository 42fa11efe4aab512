package io.spotwatch.support;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import com.networknt.schema.JsonSchema;
import com.networknt.schema.JsonSchemaFactory;
import com.networknt.schema.SpecVersion;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Signal;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Reads events as a consumer does, holding each to the published schema. */
public final class EventSchema {
  public static final Path ROOT = Path.of("..").toAbsolutePath().normalize();

  private static final JsonSchema SCHEMA = load();

  private EventSchema() {}

  public static JsonNode parse(String json) {
    JsonNode event = Json.read(json, JsonNode.class);
    assertThat(SCHEMA.validate(event)).as(json).isEmpty();
    return event;
  }

  public static List<Detection> detections(Stream<String> lines) {
    return lines
        .filter(line -> parse(line).get("type").asText().equals("detection"))
        .map(line -> Json.read(line, Detection.class))
        .toList();
  }

  public static AiringRecord airing(String json) {
    assertThat(parse(json).get("type").asText()).isEqualTo("airing");
    return Json.read(json, AiringRecord.class);
  }

  public static List<Signal> signals(Stream<String> lines) {
    return lines
        .filter(line -> !parse(line).get("type").asText().equals("detection"))
        .map(line -> Json.read(line, Signal.class))
        .toList();
  }

  private static JsonSchema load() {
    try {
      ObjectNode schema =
          Json.read(Files.readString(ROOT.resolve("docs/events.schema.json")), ObjectNode.class);
      // Consumers must allow new properties, but what this release sends must all be described.
      List.of(
              "detection",
              "evidence",
              "trigger",
              "channelState",
              "candidate",
              "correction",
              "airing")
          .forEach(name -> schema.withObject("/$defs/" + name).put("additionalProperties", false));
      return JsonSchemaFactory.getInstance(SpecVersion.VersionFlag.V202012).getSchema(schema);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }
}
