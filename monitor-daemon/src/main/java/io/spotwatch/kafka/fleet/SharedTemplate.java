package io.spotwatch.kafka.fleet;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.event.Json;
import java.util.Map;
import java.util.regex.Pattern;

/**
 * A template as the templates topic describes it, under the key "template/ID". Its audio is a WAV
 * file in chunks under the keys "audio/SHA256/N", which are sent first.
 *
 * @param sourceContentId of the publisher's file, which spares it sending the same audio again
 * @param details its row of the manifest, by column
 */
record SharedTemplate(
    int schemaVersion,
    String id,
    String sha256,
    int chunks,
    String sourceContentId,
    Map<String, String> details) {
  static final int VERSION = 1;
  static final String TEMPLATE_KEY = "template/";

  /**
   * A header on each record of a publication but its last, so that no follower starts on half a
   * library.
   */
  static final String MORE_FOLLOWS = "moreFollows";

  static final Pattern AUDIO_KEY = Pattern.compile("audio/([0-9a-f]{64})/(\\d{1,3})");

  /**
   * Reads a record's value.
   *
   * @throws IllegalArgumentException if it is not one that this release understands
   */
  static SharedTemplate parse(byte[] value) {
    SharedTemplate template = Json.read(new String(value, UTF_8), SharedTemplate.class);
    if (template.schemaVersion != VERSION
        || template.id == null
        || template.details == null
        || !AUDIO_KEY.matcher(template.audioKey(template.chunks)).matches()) {
      throw new IllegalArgumentException("it is damaged or from a newer Spotwatch");
    }
    return template;
  }

  String audioKey(int chunk) {
    return "audio/" + sha256 + "/" + chunk;
  }
}
