package io.spotwatch.kafka.airings;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.spotwatch.base.event.AiringRecord;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Json;
import io.spotwatch.ledger.AiringsTopic;
import io.spotwatch.support.Bus;
import io.spotwatch.support.EventSchema;
import io.spotwatch.support.Studio;
import java.io.IOException;
import java.io.Reader;
import java.lang.reflect.RecordComponent;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Date;
import java.util.List;
import java.util.Map;
import java.util.Properties;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.apache.kafka.connect.data.SchemaAndValue;
import org.apache.kafka.connect.data.Struct;
import org.apache.kafka.connect.json.JsonConverter;
import org.apache.kafka.connect.sink.SinkRecord;
import org.apache.kafka.connect.transforms.TimestampConverter;
import org.junit.jupiter.api.Test;

/** The shipped sink's configuration, on Kafka Connect's own converter and transformations. */
class ConnectTest {
  private static final Path FOLDER = EventSchema.ROOT.resolve("deploy/connect");

  private static Map<String, String> settings(String prefix) throws IOException {
    Properties all = new Properties();
    try (Reader file = Files.newBufferedReader(FOLDER.resolve("jdbc-sink.properties"))) {
      all.load(file);
    }
    return all.stringPropertyNames().stream()
        .filter(name -> name.startsWith(prefix))
        .collect(Collectors.toMap(name -> name.substring(prefix.length()), all::getProperty));
  }

  private static Struct row(AiringRecord airing) throws IOException {
    try (JsonConverter converter = new JsonConverter()) {
      converter.configure(settings("value.converter."), false);
      SchemaAndValue value =
          converter.toConnectData(
              "airings",
              AiringMessages.toRecord("airings", new AiringsTopic.Message("id", 1, airing))
                  .value());
      SinkRecord record =
          new SinkRecord("airings", 0, null, "id", value.schema(), value.value(), 0);
      for (String name : List.of("start", "end")) {
        try (TimestampConverter<SinkRecord> times = new TimestampConverter.Value<>()) {
          times.configure(settings("transforms." + name + "."));
          record = times.apply(record);
        }
      }
      return (Struct) record.value();
    }
  }

  @Test
  void anAiringIsARowWithEveryFieldAndATombstoneIsNone() throws IOException {
    Detection found = Studio.detection("radio", "ad", "Ünï \"Co\"", Bus.START.plusMillis(120));

    Struct row = row(AiringRecord.of("id", 3, found));

    assertThat(row.schema().fields())
        .map(field -> field.name())
        .isEqualTo(
            Stream.of(AiringRecord.class.getRecordComponents())
                .map(RecordComponent::getName)
                .toList());
    assertThat(
            Stream.of("revision", "advertiser", "title", "start", "airtimeSeconds", "complete")
                .map(row::get))
        .containsExactly(3, "Ünï \"Co\"", null, Date.from(found.start()), 30.0, true);
    assertThat(
            row(AiringRecord.of("id", 1, Studio.with(found, "start", null, "end", null)))
                .get("start"))
        .isNull();
    assertThat(row(null)).isNull();
    assertThat(Json.read(settings("value.converter.").get("schema.content"), JsonNode.class))
        .isEqualTo(
            Json.read(Files.readString(FOLDER.resolve("airing.schema.json")), JsonNode.class));
  }
}
