package io.spotwatch.audio;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.base.io.InputException;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Random;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class WavTest {
  private static final byte[] PCM = Sound.music(1, 0.2).toBytes();

  private static byte[] chunk(String tag, byte[] body, boolean padded) {
    return ByteBuffer.allocate(8 + body.length + (padded ? body.length % 2 : 0))
        .order(ByteOrder.LITTLE_ENDIAN)
        .put(tag.getBytes(US_ASCII))
        .putInt(body.length)
        .put(body)
        .array();
  }

  private static byte[] wav(byte[]... beforeData) {
    ByteArrayOutputStream file = new ByteArrayOutputStream();
    file.write(Wav.header(Samples.FORMAT, PCM.length), 0, 36);
    Stream.of(beforeData).forEach(file::writeBytes);
    file.writeBytes(chunk("data", PCM, true));
    file.writeBytes(chunk("LIST", new byte[40], true));
    return file.toByteArray();
  }

  /** PCM WAV needs no ffmpeg, so none is offered. */
  private static byte[] read(byte[] content) throws IOException {
    Path file = Files.write(Files.createTempFile("spotwatch", ".wav"), content);
    try {
      short[] samples =
          AudioFile.readAll(
              file, new Ffmpeg(Path.of("no-ffmpeg")), Duration.ofMinutes(1), Duration.ZERO);
      return Samples.toBytes(samples, 0, samples.length);
    } finally {
      Files.delete(file);
    }
  }

  @Test
  void broadcastChunksAndOddSizesAreSkipped() throws IOException {
    byte[] content =
        wav(
            chunk("JUNK", new byte[27], true),
            chunk("bext", new byte[603], false),
            chunk("cart", new byte[2048], true));

    assertThat(read(content)).isEqualTo(PCM);
  }

  @ParameterizedTest
  @ValueSource(ints = {0, -1, 0x7FFFFFFF})
  void aSizeLeftOpenMeansTheRestOfTheFile(int size) throws IOException {
    byte[] content = Arrays.copyOf(wav(), 44 + PCM.length);
    ByteBuffer.wrap(content).order(ByteOrder.LITTLE_ENDIAN).putInt(40, size);

    assertThat(read(content)).isEqualTo(PCM);
  }

  @Property(tries = 400, seed = "1")
  void aDamagedHeaderGivesAudioOrAnErrorThatNamesTheFile(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] content = wav(chunk("ds64", new byte[28], true));
    for (int i = random.nextInt(5); i >= 0; i--) {
      content[random.nextInt(84)] = (byte) (random.nextBoolean() ? -1 : random.nextInt());
    }
    try {
      assertThat(
              read(Arrays.copyOf(
                      content, random.nextBoolean() ? content.length : random.nextInt(120)))
                  .length)
          .isLessThanOrEqualTo(4 * content.length);
    } catch (InputException refused) {
      assertThat(refused).hasMessageContaining(".wav: ");
    }
  }
}
