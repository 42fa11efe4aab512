package io.spotwatch.kafka.audio;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.AudioInput;
import io.spotwatch.ingest.Feed;
import io.spotwatch.kafka.client.Clients;
import io.spotwatch.support.Bus;
import io.spotwatch.support.FakeInput;
import java.util.Arrays;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.apache.kafka.clients.consumer.ConsumerRecord;
import org.apache.kafka.clients.consumer.OffsetAndMetadata;
import org.apache.kafka.common.header.Headers;
import org.apache.kafka.common.header.internals.RecordHeaders;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class TopicChannelTest {
  private static final Sound AUDIO = Sound.ad(1, 10);
  private static final byte[] PCM = AUDIO.toBytes();
  private static final long START_MILLIS = Bus.START.toEpochMilli();

  private final FakeInput input = new FakeInput();
  private TopicChannel channel =
      new TopicChannel(
          input, new TopicInput(Samples.FORMAT, InputSelector.MIX), null, "pcm", Clock.SYSTEM);
  private long offset;

  private void accept(byte[] value, long stampMillis, String... headers) {
    Headers all = new RecordHeaders();
    for (int i = 0; i < headers.length; i += 2) {
      Clients.addHeader(all, headers[i], headers[i + 1]);
    }
    channel.accept(
        new ConsumerRecord<>(
            "pcm",
            0,
            offset++,
            stampMillis,
            org.apache.kafka.common.record.TimestampType.CREATE_TIME,
            0,
            0,
            "key",
            value,
            all,
            Optional.empty()));
  }

  private static byte[] second(int number) {
    return Arrays.copyOfRange(PCM, number % 10 * 32_000, (number % 10 + 1) * 32_000);
  }

  private void acceptNumbered(int... seconds) {
    for (int number : seconds) {
      accept(
          second(number),
          0,
          "sequence",
          "" + number,
          "captureTime",
          "" + (START_MILLIS + 1000L * number));
    }
  }

  private double endSeconds() {
    channel.idle(Feed.Flow.PAUSED);
    return Bus.secondsAfterStart(input.feed.timeline().timeAt(input.feed.ring().position()));
  }

  @Test
  void aBurstWithoutHeadersIsContiguousFromItsFirstTimestamp() {
    IntStream.range(0, 100).forEach(number -> accept(second(number), START_MILLIS + number));

    assertThat(endSeconds()).isEqualTo(100);
  }

  @Test
  void aProducerThatPausesMovesTheClockOn() {
    accept(second(0), START_MILLIS);
    accept(second(1), START_MILLIS + 600_000);

    assertThat(endSeconds()).isEqualTo(601);
  }

  @Test
  void aProducerThatStallsAndCatchesUpEndsOnTime() {
    IntStream.range(0, 60)
        .forEach(
            number ->
                accept(
                    second(number),
                    START_MILLIS + 1000L * (number >= 12 && number < 20 ? 20 : number)));

    assertThat(endSeconds()).isCloseTo(60, within(0.1));
  }

  @ParameterizedTest
  @ValueSource(doubles = {0.9999, 1.0001})
  void aProducersDriftIsFollowed(double secondsPerSecond) {
    IntStream.range(0, 20_000)
        .forEach(
            number ->
                accept(
                    second(number), START_MILLIS + Math.round(1000 * number * secondsPerSecond)));

    assertThat(endSeconds()).isCloseTo(20_000 * secondsPerSecond, within(0.1));
  }

  @Test
  void repeatedRecordsAreDroppedAndCounted() {
    acceptNumbered(0, 1, 2, 1, 2, 2, 3, 4, 5, 6, 7, 8, 9);

    assertThat(input.samples()).isEqualTo(AUDIO.toSamples());
    assertThat(input.faults).containsOnly(AudioInput.Fault.REPEATED_RECORD).hasSize(3);
  }

  @Test
  void aSpooledRecordWithNoNumberThatIsStampedALittleEarlyIsNoRepeat() {
    IntStream.range(0, 10)
        .forEach(
            number ->
                accept(
                    second(number),
                    0,
                    "spooled",
                    "true",
                    "captureTime",
                    "" + (START_MILLIS + 999L * number)));

    assertThat(input.samples()).isEqualTo(AUDIO.toSamples());
  }

  @Test
  void aResumedChannelThatSendsOnlyBadRecordsHoldsNoOffsetBack() {
    channel =
        new TopicChannel(
            input,
            new TopicInput(Samples.FORMAT, InputSelector.MIX),
            new Bookmark(5, 0, 0, 0),
            "pcm",
            Clock.SYSTEM);

    accept(second(0), START_MILLIS, "sampleRate", "fast");

    assertThat(channel.replayFrom(9).offset()).isEqualTo(9);
  }

  @Test
  void aChannelThatMovesToAnotherPartitionHoldsTheOldOnesOffsetUntilItsAudioIsStored() {
    PartitionReader reader = new PartitionReader(Checkpoint.NONE, Clock.SYSTEM);
    reader.add("radio", channel);
    acceptNumbered(0, 1, 2);
    reader.passed(new ConsumerRecord<>("pcm", 0, 2, "radio", second(2)));

    reader.moveAway("radio");

    assertThat(reader.checkpoint().orElseThrow().offset()).isZero();
    input.feed.acknowledge(new Feed.Progress(3 * 16_000, 0, true));
    assertThat(reader.checkpoint().orElseThrow().offset()).isEqualTo(3);
  }

  @Test
  void missingRecordsAreAGap() {
    acceptNumbered(0, 1, 4, 5);

    assertThat(endSeconds()).isEqualTo(6);
    assertThat(input.samples()).hasSize(6 * 16_000);
    assertThat(input.lostSamples).isEqualTo(2 * 16_000);
    assertThat(input.faults).containsExactly(AudioInput.Fault.MISSING_RECORD);
  }

  @Test
  void aProducerThatRestartsItsNumbersIsNotTakenForARepeat() {
    acceptNumbered(0, 1, 2);
    accept(second(3), 0, "sequence", "0", "captureTime", "" + (START_MILLIS + 3000));

    assertThat(endSeconds()).isEqualTo(4);
    assertThat(input.faults).isEmpty();
  }

  @Test
  void recordsMaySplitASample() {
    for (int at = 0; at < PCM.length; at += 4097) {
      accept(Arrays.copyOfRange(PCM, at, Math.min(PCM.length, at + 4097)), START_MILLIS);
    }

    assertThat(input.samples()).isEqualTo(AUDIO.toSamples());
    assertThat(input.faults).contains(AudioInput.Fault.ODD_RECORD);
  }

  @Test
  void aStrayByteDoesNotTurnTheRestIntoNoise() {
    IntStream.range(0, 10)
        .forEach(
            number ->
                accept(Arrays.copyOf(second(number), number == 3 ? 32_001 : 32_000), START_MILLIS));

    assertThat(input.samples()).isEqualTo(AUDIO.toSamples());
  }

  @Test
  void theFormatMayChangeAndANonsensicalOneIsDropped() {
    accept(second(0), START_MILLIS);
    accept(new byte[192_000], START_MILLIS, "sampleRate", "48000", "channels", "2");
    accept(second(0), START_MILLIS, "sampleRate", "fast");
    accept(second(0), START_MILLIS, "channels", "99");
    accept(null, START_MILLIS);
    accept(second(2), START_MILLIS);

    assertThat(endSeconds()).isEqualTo(3);
    assertThat(input.faults)
        .containsExactly(AudioInput.Fault.MALFORMED_RECORD, AudioInput.Fault.MALFORMED_RECORD);
  }

  @Test
  void aSuccessorResumesBeforeWhatIsUnsettledAndOnTheSameClock() {
    IntStream.range(0, 110).forEach(number -> accept(second(number), START_MILLIS + number));
    input.feed.acknowledge(new Feed.Progress(105 * 16_000, 90 * 16_000, false));
    Bookmark bookmark =
        Checkpoint.of(new Checkpoint(7, Map.of(1, channel.replayFrom(110))).toCommit())
            .bookmarks()
            .get(1);

    channel =
        new TopicChannel(
            input,
            new TopicInput(Samples.FORMAT, InputSelector.MIX),
            bookmark,
            "pcm",
            Clock.SYSTEM);
    LongStream.range(bookmark.offset(), 110)
        .forEach(number -> accept(second((int) number), START_MILLIS + number));

    assertThat(bookmark.offset()).isEqualTo(20);
    assertThat(Bus.secondsAfterStart(input.feed.timeline().timeAt(bookmark.reportedUntil())))
        .isEqualTo(90);
    assertThat(endSeconds()).isEqualTo(110);
  }

  @Test
  void theCheckpointOfACrowdedPartitionFitsTheBrokersLimit() {
    Map<Integer, Bookmark> bookmarks =
        IntStream.range(0, 1000)
            .boxed()
            .collect(
                Collectors.toMap(
                    i -> i,
                    i ->
                        new Bookmark(
                            100_000 + 90L * i, i, START_MILLIS * 1000 + 9000L * i, 300_000)));

    OffsetAndMetadata committed = new Checkpoint(100_000, bookmarks).toCommit();

    assertThat(committed.metadata().length()).isLessThanOrEqualTo(4096);
    assertThat(Checkpoint.of(committed).bookmarks()).hasSizeGreaterThan(180);
  }

  @Property(tries = 300, seed = "1")
  void noHeadersMakeItFail(@ForAll long seed) {
    Random random = new Random(seed);
    List<String> values =
        List.of(
            "",
            "0",
            "1",
            "2",
            "-1",
            "8000",
            "44100",
            "1.5",
            "1e3",
            " 7 ",
            "\0",
            "9223372036854775807",
            "99999999999999999999",
            "" + START_MILLIS,
            "7000000000000");
    TopicChannelTest fresh = new TopicChannelTest();
    for (int record = 0; record < 4; record++) {
      String[] headers =
          Stream.of("sampleRate", "channels", "captureTime", "sequence")
              .filter(name -> random.nextInt(3) == 0)
              .flatMap(name -> Stream.of(name, values.get(random.nextInt(values.size()))))
              .toArray(String[]::new);
      fresh.accept(
          Arrays.copyOf(PCM, random.nextInt(5000)),
          random.nextBoolean() ? START_MILLIS : -1,
          headers);
    }
    fresh.accept(second(0), START_MILLIS);
    fresh.channel.idle(Feed.Flow.RESTING);

    assertThat(fresh.input.samples().length).isBetween(15_999, 60 * 16_000);
  }

  @Property(tries = 300, seed = "1")
  void foreignMetadataLeavesTheOffset(@ForAll byte[] junk, @ForAll boolean likeOurs) {
    String metadata = (likeOurs ? "spotwatch1:" : "") + Base64.getEncoder().encodeToString(junk);

    assertThat(Checkpoint.of(new OffsetAndMetadata(42, metadata)).offset()).isEqualTo(42);
  }
}
