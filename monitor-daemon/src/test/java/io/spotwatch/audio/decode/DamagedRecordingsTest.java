package io.spotwatch.audio.decode;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.app.demo.Sound;
import io.spotwatch.support.Backend;
import io.spotwatch.support.Findings;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/**
 * Damages, cuts and joins recordings at random. Every airing away from the damage must be found on
 * time, unless a warning said that it might not be. -Ddamage.seeds=N tries more.
 */
class DamagedRecordingsTest {
  /** Coffee at 2 s and at 40 s, with nothing to find from 8 to 40 s. */
  private static final Sound PROGRAMME =
      Studio.talk(2)
          .then(Studio.COFFEE, Studio.song(16), Studio.talk(16), Studio.COFFEE, Studio.song(4));

  private static final Pattern EXCUSE =
      Pattern.compile("^error: |later times may be wrong|(not have been|was not) searched");

  private static final Map<String, byte[]> ENCODED = new ConcurrentHashMap<>();

  @TempDir static Path folder;

  /** {@code isTimed} if it has timestamps that a reader can find again after damage. */
  private enum Container {
    WAV("wav", "-c:a pcm_s16le", false),
    WAV_24("wav", "-c:a pcm_s24le -ac 2", false),
    WAV_MP2("wav", "-c:a mp2 -b:a 128k", false),
    AIFF("aiff", "", false),
    MP3("mp3", "-b:a 64k -compression_level 9", false),
    MP3_VBR("mp3", "-q:a 6 -compression_level 9", false),
    MP2("mp2", "-b:a 128k", false),
    AAC("aac", "-b:a 64k -aac_coder fast", false),
    AC3("ac3", "-b:a 96k", false),
    M4A("m4a", "-b:a 64k -aac_coder fast -movflags +faststart", false),
    WMA("wma", "-b:a 64k", false),
    AVI("avi", "-c:a mp2 -b:a 128k", false),
    CAF("caf", "", false),
    MXF("mxf", "-f mxf_opatom -mxf_audio_edit_rate 25", false),
    FLAC("flac", "-compression_level 0", true),
    VORBIS("ogg", "-c:a libvorbis", true),
    OPUS("opus", "-compression_level 0", true),
    MATROSKA("mkv", "-c:a mp2 -b:a 128k", true),
    FLV("flv", "-c:a aac -b:a 64k -aac_coder fast", false),
    TS("ts", "-c:a mp2 -b:a 128k", true),
    TS_AAC("ts", "-c:a aac -b:a 64k -aac_coder fast", true),
    PS("mpg", "-c:a mp2 -b:a 128k", true);

    final String extension;
    final String options;
    final boolean isTimed;

    Container(String extension, String options, boolean isTimed) {
      this.extension = extension;
      this.options = options;
      this.isTimed = isTimed;
    }
  }

  private enum Harm {
    NONE,
    NOISE,
    ZEROS,
    CUT,
    JOIN,
    TRUNCATION
  }

  static Stream<Arguments> cases() {
    return Stream.of(Container.values())
        .flatMap(
            container ->
                Stream.of(Backend.values()).map(backend -> Arguments.of(container, backend)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  void airingsAwayFromTheDamageAreOnTimeOrAWarningSaysOtherwise(
      Container container, Backend backend) throws IOException {
    List<String> failures = new ArrayList<>();
    List<String> messages = new ArrayList<>();
    Path file = folder.resolve(container + "-" + backend + "." + container.extension);
    for (int seed = 0; seed < Integer.getInteger("damage.seeds", 1); seed++) {
      for (Harm harm : Harm.values()) {
        Random random =
            new Random(new SplittableRandom((container + " " + harm + seed).hashCode()).nextLong());
        Findings heard = Findings.of(Files.write(file, harmed(container, harm, random)), backend);
        boolean isLostInSilence = heard.missingSeconds() > 0 && heard.messages().isEmpty();
        if (isLostInSilence || !isRight(heard, container, harm)) {
          failures.add(harm + " " + seed + ": " + heard);
        }
        messages.addAll(heard.messages());
      }
    }
    assertThat(failures).isEmpty();
    assertThat(messages).isNotEmpty().allMatch(message -> message.contains(file + ": "));
  }

  private static boolean isRight(Findings heard, Container container, Harm harm) {
    boolean isExact =
        heard.has("coffee", 2)
            && heard.airings().size() == (harm == Harm.TRUNCATION ? 1 : 2)
            && (harm == Harm.TRUNCATION || heard.has("coffee", 40));
    if (harm == Harm.NONE) {
      return isExact && heard.messages().isEmpty() && heard.missingSeconds() == 0;
    }
    boolean isExcused =
        heard.messages().stream().anyMatch(message -> EXCUSE.matcher(message).find());
    boolean mustBeExact = harm == Harm.TRUNCATION || (container.isTimed && harm != Harm.JOIN);
    return isExact || (isExcused && !mustBeExact && (heard.has("coffee", 2) || heard.isRefused()));
  }

  private static byte[] harmed(Container container, Harm harm, Random random) {
    byte[] whole = encoded(container, "-ar 48000").clone();
    int from = (int) (whole.length * (0.3 + 0.15 * random.nextDouble()));
    // From a few bytes to a fifth of the file, evenly on a logarithmic scale.
    int length = (int) Math.pow(whole.length * 0.2, 0.3 + 0.7 * random.nextDouble());
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    if (harm == Harm.JOIN) {
      boolean changesRate =
          random.nextBoolean() && container != Container.OPUS && container != Container.MXF;
      out.writeBytes(encoded(container, "-t 21.6 -ar 48000"));
      out.writeBytes(
          encoded(
              container, "-af atrim=21.6,asetpts=N/SR/TB -ar " + (changesRate ? 44_100 : 48_000)));
      return out.toByteArray();
    }
    byte[] filling = new byte[harm == Harm.NOISE || harm == Harm.ZEROS ? length : 0];
    if (harm == Harm.NOISE) {
      random.nextBytes(filling);
    }
    out.write(whole, 0, from);
    out.writeBytes(filling);
    int resume = harm == Harm.NONE ? from : harm == Harm.TRUNCATION ? whole.length : from + length;
    out.write(whole, resume, whole.length - resume);
    return out.toByteArray();
  }

  private static byte[] encoded(Container container, String options) {
    return ENCODED.computeIfAbsent(
        container + options.replace("/", ""),
        key -> {
          try {
            Path wav = PROGRAMME.save(folder.resolve(key + ".wav"));
            Path coded = folder.resolve(key + " coded." + container.extension);
            return Files.readAllBytes(
                Tools.ffmpeg(wav, options + " -fflags +bitexact " + container.options, coded));
          } catch (IOException failure) {
            throw new UncheckedIOException(failure);
          }
        });
  }
}
