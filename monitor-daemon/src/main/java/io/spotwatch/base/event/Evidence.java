package io.spotwatch.base.event;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Collections;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * A file that proves a detection, and where to get it: from a topic, inline, or from the daemon's
 * store. A detection's own is its audio clip, which has any pictures as further files.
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
    @Nullable String path,
    @Nullable List<Still> stills,
    @Nullable Evidence video) {
  public static final String JPEG = "image/jpeg";
  public static final String MP4 = "video/mp4";

  /** One moment of the ad as it aired, and as it was delivered, by the ids of the masters. */
  public record Still(double templateSeconds, Evidence onAir, Map<String, Evidence> masters) {
    public Still {
      Objects.requireNonNull(onAir, "onAir");
      masters = Collections.unmodifiableMap(new TreeMap<>(masters));
    }
  }

  /** Gives a picture in another form; null leaves it out. */
  @FunctionalInterface
  public interface Replacer<E extends Exception> {
    @Nullable Evidence apply(Evidence picture) throws E;
  }

  public static Evidence of(
      String mediaType, long bytes, String sha256, @Nullable Instant start, double seconds) {
    return new Evidence(
        mediaType, bytes, sha256, start, seconds, null, null, null, null, null, null, null, null);
  }

  /** The description alone, with no word of where the files are. */
  public Evidence unplaced() {
    return placed(null, null, null, null, null, null).replacePictures(Evidence::unplaced);
  }

  public Evidence onTopic(String topic, int partition, long offset, int chunks) {
    return placed(topic, partition, offset, chunks, null, null);
  }

  public Evidence inline(byte[] clip) {
    return placed(null, null, null, null, Base64.getEncoder().encodeToString(clip), null);
  }

  /** {@code location} is a path, or an s3:// address. */
  public Evidence at(String location) {
    return placed(topic, partition, offset, chunks, null, location);
  }

  public Evidence withPictures(List<Still> moments, @Nullable Evidence mp4) {
    return new Evidence(
        mediaType,
        bytes,
        sha256,
        start,
        seconds,
        topic,
        partition,
        offset,
        chunks,
        base64,
        path,
        moments.isEmpty() ? null : List.copyOf(moments),
        mp4);
  }

  /** Empty where it has none. */
  public List<Still> allStills() {
    return Objects.requireNonNullElse(stills, List.of());
  }

  /**
   * Its further files, each once. On their way to the store they follow the clip in its file, in
   * this order.
   */
  public List<Evidence> pictures() {
    Set<String> digests = new HashSet<>();
    return Stream.concat(
            allStills().stream()
                .flatMap(
                    still ->
                        Stream.concat(Stream.of(still.onAir), still.masters.values().stream())),
            Stream.ofNullable(video))
        .filter(picture -> digests.add(picture.sha256))
        .toList();
  }

  /** Of the clip and its pictures. */
  public long totalBytes() {
    return bytes + pictures().stream().mapToLong(Evidence::bytes).sum();
  }

  public <E extends Exception> Evidence replacePictures(Replacer<E> replacer) throws E {
    List<Still> moments = new ArrayList<>();
    for (Still still : allStills()) {
      Evidence onAir = replacer.apply(still.onAir);
      Map<String, Evidence> masters = new HashMap<>();
      for (Map.Entry<String, Evidence> master : still.masters.entrySet()) {
        Optional.ofNullable(onAir == null ? null : replacer.apply(master.getValue()))
            .ifPresent(kept -> masters.put(master.getKey(), kept));
      }
      if (onAir != null) {
        moments.add(new Still(still.templateSeconds, onAir, masters));
      }
    }
    return withPictures(moments, video == null ? null : replacer.apply(video));
  }

  /** With only the stills of some masters. */
  public Evidence withMasters(Predicate<String> isShown) {
    return withPictures(
        allStills().stream()
            .map(
                still ->
                    new Still(
                        still.templateSeconds,
                        still.onAir,
                        still.masters.entrySet().stream()
                            .filter(master -> isShown.test(master.getKey()))
                            .collect(Collectors.toMap(Map.Entry::getKey, Map.Entry::getValue))))
            .toList(),
        video);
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

  /** The name or the path of this picture, where its clip has that one. */
  public String beside(String clip) {
    String digits = String.valueOf(sha256).replaceAll("\\W", "");
    return clip.replaceFirst("\\.\\w+$", "")
        + "."
        + digits.substring(0, Math.min(12, digits.length()))
        + (MP4.equals(mediaType) ? ".mp4" : ".jpg");
  }

  private Evidence placed(
      @Nullable String onTopic,
      @Nullable Integer inPartition,
      @Nullable Long atOffset,
      @Nullable Integer inChunks,
      @Nullable String inline,
      @Nullable String location) {
    return new Evidence(
        mediaType,
        bytes,
        sha256,
        start,
        seconds,
        onTopic,
        inPartition,
        atOffset,
        inChunks,
        inline,
        location,
        stills,
        video);
  }
}
