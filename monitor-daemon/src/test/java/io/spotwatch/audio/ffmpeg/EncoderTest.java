package io.spotwatch.audio.ffmpeg;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class EncoderTest {
  @TempDir Path folder;

  private Path encode(Backend backend, Encoder.Codec codec, Path file) throws IOException {
    try (Encoder encoder = backend.ffmpeg().encode(codec, file)) {
      encoder.input().write(Studio.COFFEE.cut(0, 5.01).toBytes());
      encoder.finish();
    }
    return file;
  }

  @ParameterizedTest
  @EnumSource
  void whatOneFfmpegWritesBothReadBackAtItsExactLength(Backend writer) throws IOException {
    short[] original = Studio.COFFEE.cut(0, 5.01).toSamples();
    Path flac = encode(writer, Encoder.Codec.FLAC, folder.resolve("clip \uD83D\uDCFB.flac"));
    Path opus = encode(writer, Encoder.Codec.OPUS, folder.resolve("clip.ogg"));

    for (Backend reader : Backend.values()) {
      assertThat(AudioFile.readAll(flac, reader.ffmpeg(), Duration.ofMinutes(1), Duration.ZERO))
          .hasSameSizeAs(original);
      assertThat(AudioFile.readAll(opus, reader.ffmpeg(), Duration.ofMinutes(1), Duration.ZERO))
          .hasSameSizeAs(original);
    }
    assertThat(Tools.locate(Studio.COFFEE.cut(0, 5.01), opus)).isCloseTo(0, within(0.01));
    assertThat(opus)
        .hasSameBinaryContentAs(encode(writer, Encoder.Codec.OPUS, folder.resolve("again.ogg")));
  }

  @ParameterizedTest
  @EnumSource
  void aFileThatCannotBeWrittenIsAFailure(Backend backend) {
    assertThatThrownBy(
            () -> encode(backend, Encoder.Codec.OPUS, folder.resolve("missing/clip.ogg")))
        .isInstanceOf(IOException.class);
  }
}
