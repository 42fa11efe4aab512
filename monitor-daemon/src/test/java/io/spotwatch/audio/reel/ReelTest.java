package io.spotwatch.audio.reel;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.spotwatch.audio.InputSelector;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.Footage;
import io.spotwatch.audio.ffmpeg.HostProtocol;
import io.spotwatch.audio.ffmpeg.PacketHeader;
import io.spotwatch.audio.ffmpeg.PacketSink;
import io.spotwatch.audio.ffmpeg.TrackFormat;
import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * A second of sound at a time, each with one key frame of a megabyte whose bytes are its number.
 */
class ReelTest {
  private static final TrackFormat PICTURES =
      new TrackFormat(true, "mpeg2video", 0, 720, 576, 0, 0, 0, 0, 0, 0, new byte[0]);

  @TempDir Path folder;
  @TempDir Path cuts;
  private boolean hasRoom = true;
  private Reel reel;
  private PacketSink sink;
  private long position;
  private int seconds;

  @BeforeEach
  void begin() {
    reel = new Reel(new Reel.Settings(true, false, false, folder, () -> hasRoom), false);
    connect();
  }

  private void connect() {
    sink = reel.begin(InputSelector.MIX);
    sink.picturesFound(null);
    sink.format(PICTURES);
  }

  /** The writer puts so many seconds into the feed, which end with this one. */
  private void air(int stampSeconds, int written) {
    byte[] frame = new byte[1 << 20];
    Arrays.fill(frame, (byte) seconds++);
    sink.packet(
        new PacketHeader(
            true, stampSeconds * 1_000_000L + 500_000, PacketHeader.UNTIMED, true, frame.length),
        frame);
    sink.decoded(stampSeconds * 1_000_000L, Samples.RATE);
    reel.passingTo(
            (samples, count) -> {
              for (int i = 0; i < written; i++, position += count) {
                reel.written(position, count);
              }
            })
        .accept(new short[Samples.RATE], Samples.RATE);
  }

  /** The number of the frame that is timed in the middle of a second of the feed. */
  private int frameIn(int second) throws IOException {
    Footage footage =
        reel.cut(
            Samples.ofSeconds(second),
            Samples.ofSeconds(second + 1),
            true,
            false,
            cuts.resolve("cut"));
    try (DataInputStream in = new DataInputStream(Files.newInputStream(footage.file()))) {
      assertThat(in.read()).isEqualTo(HostProtocol.FORMAT);
      assertThat(TrackFormat.read(in).codec()).isEqualTo(PICTURES.codec());
      while (in.read() == HostProtocol.PACKET) {
        PacketHeader header = PacketHeader.read(in);
        byte[] frame = in.readNBytes(header.length());
        if (header.micros() == 500_000) {
          assertThat(frame[frame.length - 1]).isEqualTo(frame[0]);
          return frame[0];
        }
      }
    }
    return -1;
  }

  @Test
  void framesFollowTheirSoundThroughHoldsDropsSilenceAndRepeatedTimestamps() throws IOException {
    Reel.Hold unused = reel.hold(0);
    IntStream.range(0, 12).forEach(stamp -> air(stamp, 1));
    // A spliced ad, whose clock begins again.
    IntStream.range(0, 3).forEach(stamp -> air(stamp, 1));
    position += 2 * Samples.RATE;
    // A new connection's burst is held, and its first two seconds are dropped as a repeat.
    connect();
    IntStream.range(0, 5).forEach(stamp -> air(500 + stamp, stamp < 4 ? 0 : 3));

    assertThat(List.of(frameIn(1), frameIn(11), frameIn(13), frameIn(17), frameIn(19)))
        .containsExactly(1, 11, 13, 17, 19);
  }

  @Test
  void whatIsHeldGoesToDiskAndAllGoesOnceItIsLetGo() throws IOException {
    Reel.Hold matcher = reel.hold(0);
    Reel.Hold trigger = reel.hold(Samples.ofSeconds(20));
    for (int stamp = 0; stamp < 60; stamp++) {
      air(stamp, 1);
      matcher.moveTo(position);
    }

    assertThat(frameIn(20)).isEqualTo(20);
    assertThatThrownBy(() -> frameIn(10)).isInstanceOf(IOException.class);
    assertThat((folder.toFile().list().length * Pages.PAGE_BYTES) >> 20).isBetween(30, 36);

    trigger.close();
    air(60, 1);
    assertThat(folder).isEmptyDirectory();
  }

  @Test
  void aFullDiskLosesThePicturesThatMemoryDoesNotHold() throws IOException {
    Reel.Hold unused = reel.hold(0);
    hasRoom = false;
    IntStream.range(0, 30).forEach(stamp -> air(stamp, 1));

    assertThatThrownBy(() -> frameIn(5)).hasMessageContaining("no room");
    assertThat(frameIn(28)).isEqualTo(28);
  }
}
