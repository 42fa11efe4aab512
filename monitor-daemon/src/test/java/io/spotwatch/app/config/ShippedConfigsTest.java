package io.spotwatch.app.config;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.spotwatch.support.EventSchema;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The configurations that users start from. */
class ShippedConfigsTest {
  private static final Map<String, String> ENVIRONMENT =
      Map.of("SPOTWATCH_TOKEN", "0123456789", "DB_PASSWORD", "secret");

  @Test
  void theDebianOneLoadsWithNoChannelsYet() {
    assertThat(load(EventSchema.ROOT.resolve("deploy/debian/spotwatch.yaml")).channels()).isEmpty();
  }

  @Test
  void theComposeOneReadsEveryKeyOfTheTopic() {
    assertThat(load(EventSchema.ROOT.resolve("deploy/compose/spotwatch.yaml")).channels())
        .extracting(ChannelConfig::id)
        .containsExactly("*");
  }

  @Test
  void thoseOfSeveralDaemonsShareADatabaseAndABucket(@TempDir Path folder) throws IOException {
    String manifest = Files.readString(EventSchema.ROOT.resolve("deploy/kubernetes.yaml"));
    List<JsonNode> objects = new ArrayList<>();
    new org.yaml.snakeyaml.Yaml()
        .loadAll(manifest)
        .forEach(object -> objects.add(new ObjectMapper().valueToTree(object)));
    Path name =
        Path.of(objects.get(1).at("/spec/template/spec/containers/0/args/2").asText())
            .getFileName();
    Path ofPods =
        Files.writeString(
            folder.resolve(name), objects.get(0).get("data").get(name.toString()).asText());

    for (Path file :
        List.of(ofPods, EventSchema.ROOT.resolve("deploy/compose/spotwatch-shared.yaml"))) {
      assertThat(load(file).store().server().password()).isEqualTo("secret");
      assertThat(load(file).store().bucket().bucket()).isEqualTo("spotwatch");
    }
  }

  private static Config load(Path file) {
    return ConfigLoader.load(file, ENVIRONMENT);
  }
}
