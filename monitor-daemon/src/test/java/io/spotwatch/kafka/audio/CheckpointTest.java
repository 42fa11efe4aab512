package io.spotwatch.kafka.audio;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Timeline;
import io.spotwatch.base.io.InputException;
import io.spotwatch.support.Fuzzer;
import io.spotwatch.support.Released;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;

class CheckpointTest {
  private static OffsetAndMetadata released() throws IOException {
    String[] fields =
        Files.readString(Released.file("version-1/checkpoint.txt")).strip().split(" ", 2);
    return new OffsetAndMetadata(Long.parseLong(fields[0]), fields[1]);
  }

  /**
   * One-second records began at 09:37:05.712, and an ad that aired from 40 to 46 s was published.
   */
  @Test
  void aCheckpointOfVersion1ResumesOnItsClockAndIsWrittenTheSameWay() throws IOException {
    Checkpoint checkpoint = Checkpoint.of(released());

    Bookmark radio = checkpoint.bookmarks().get(Checkpoint.key("radio"));
    assertThat(checkpoint.bookmarks()).hasSize(1);
    assertThat(List.of(checkpoint.offset(), radio.offset(), radio.position()))
        .containsExactly(30L, 30L, 0L);
    assertThat(radio.epochMicros())
        .isEqualTo(Timeline.micros(Instant.parse("2026-12-21T09:37:35.712Z")));
    assertThat(Samples.toSeconds(radio.reportedUntil())).isCloseTo(16, within(0.01));
    assertThat(checkpoint.toCommit()).isEqualTo(released());
  }

  @Property(tries = 2000, seed = "1")
  void aDamagedCheckpointKeepsItsOffsetAndGivesOnlyBookmarksThatAFeedCanResumeFrom(
      @ForAll long seed) throws IOException {
    byte[] valid =
        Base64.getDecoder().decode(released().metadata().substring("spotwatch1:".length()));
    String metadata =
        "spotwatch1:" + Base64.getEncoder().encodeToString(Fuzzer.mutate(valid, new Random(seed)));

    Fuzzer.check(
        InputException.class,
        "none is expected",
        20,
        () -> {
          Checkpoint checkpoint = Checkpoint.of(new OffsetAndMetadata(30, metadata));
          assertThat(checkpoint.offset()).isEqualTo(30);
          assertThat(checkpoint.bookmarks().values())
              .allMatch(
                  mark ->
                      mark.offset() >= 30
                          && mark.position() >= 0
                          && mark.epochMicros() >= 0
                          && mark.reportedUntil() >= mark.position());
        });
  }

  @Property(tries = 2000, seed = "1")
  void damagedPcmHeadersGiveAFormatOrAReason(@ForAll long seed) {
    Random random = new Random(seed);
    Headers headers = new RecordHeaders();
    new TreeMap<>(
            Map.of(
                "sampleRate",
                "44100",
                "channels",
                "2",
                "captureTime",
                "1767592800000.0",
                "sequence",
                "7"))
        .forEach(
            (name, value) ->
                headers.add(
                    name,
                    random.nextInt(3) == 0
                        ? Fuzzer.mutate(value.getBytes(UTF_8), random)
                        : value.getBytes(UTF_8)));

    Fuzzer.check(
        IllegalArgumentException.class,
        ".{0,80}(header|rate|channels).{0,120}",
        20,
        () -> PcmHeaders.parse(headers, Samples.FORMAT));
  }
}
