package io.spotwatch.base.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.Base64;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * The audio clip that proves a detection, and where to get it: from a topic, inline, or from a file
 * on the daemon's host.
 */
public record Evidence(
    String mediaType,
    long bytes,
    String sha256,
    @Nullable Instant start,
    double seconds,
    @Nullable String topic,
    @Nullable Integer partition,
    @Nullable Long offset,
    @Nullable Integer chunks,
    @Nullable String base64,
    @Nullable String path) {

  public static Evidence of(
      String mediaType, long bytes, String sha256, @Nullable Instant start, double seconds) {
    return new Evidence(
        mediaType, bytes, sha256, start, seconds, null, null, null, null, null, null);
  }

  /** The description alone, with no word of where the clip is. */
  public Evidence unplaced() {
    return of(mediaType, bytes, sha256, start, seconds);
  }

  public Evidence onTopic(String topic, int partition, long offset, int chunks) {
    return new Evidence(
        mediaType, bytes, sha256, start, seconds, topic, partition, offset, chunks, null, null);
  }

  public Evidence inline(byte[] clip) {
    return new Evidence(
        mediaType,
        bytes,
        sha256,
        start,
        seconds,
        null,
        null,
        null,
        null,
        Base64.getEncoder().encodeToString(clip),
        null);
  }

  /** {@code location} is a path, or an s3:// address. */
  public Evidence at(String location) {
    return new Evidence(
        mediaType, bytes, sha256, start, seconds, topic, partition, offset, chunks, null, location);
  }

  /** A safe name for a detection's clip. An id that came from a topic could be anything. */
  public static String fileName(Detection detection) {
    String id = detection.id();
    String extension =
        switch (detection.evidence() == null
            ? ""
            : String.valueOf(detection.evidence().mediaType)) {
          case "audio/ogg" -> ".ogg";
          case "audio/flac" -> ".flac";
          default -> ".wav";
        };
    return (id.matches("\\w[\\w-]{0,99}") ? id : UUID.nameUUIDFromBytes(id.getBytes(UTF_8)))
        + extension;
  }
}
