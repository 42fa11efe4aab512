package io.spotwatch.audio.multiplex;

import static org.assertj.core.api.Assertions.assertThat;

import io.spotwatch.support.Scratch;
import io.spotwatch.support.Studio;
import io.spotwatch.support.Tools;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.Map;
import java.util.Random;
import java.util.function.BiFunction;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SplitterTest {
  private static byte[] multiplex;

  private static synchronized byte[] sample() throws IOException {
    Path folder = Scratch.folder();
    multiplex =
        multiplex != null
            ? multiplex
            : Files.readAllBytes(
                Tools.ffmpeg(
                    Studio.talk(2).save(folder.resolve("talk.wav")),
                    "-map 0 -map 0 -c:a:0 mp2 -c:a:1 ac3 -ar 48000 -mpegts_flags system_b -program title=One:program_num=1:st=0 -program title=Two:program_num=2:st=1",
                    folder.resolve("mux.ts")));
    return multiplex;
  }

  private static byte[] programme(byte[] stream, int number) throws IOException {
    Splitter splitter = new Splitter(programme -> {});
    ByteQueue queue = new ByteQueue();
    splitter.programme(number).sendTo(queue);
    for (int at = 0; at < stream.length; at += 1000) {
      splitter.add(Arrays.copyOfRange(stream, at, at + 1000), Math.min(1000, stream.length - at));
    }
    assertThat(splitter.programmes())
        .filteredOn(Programme::isAudible)
        .extracting(splitter::nameOf)
        .containsExactly("One", "Two");
    assertThat(queue.flush()).isPositive();
    queue.end(null);
    return queue.readAllBytes();
  }

  private static byte[] wrapped(int everyPackets, byte[] before, int afterBytes) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int at = 0; at < multiplex.length; at += 188) {
      out.writeBytes(at / 188 % everyPackets == 0 ? before : new byte[0]);
      out.write(multiplex, at, 188);
      out.writeBytes(new byte[afterBytes]);
    }
    return out.toByteArray();
  }

  @Test
  void aProgrammeIsTheSameOverRtpFromARecorderAndWithErrorCorrection() throws IOException {
    byte[] plain = programme(sample(), 2);

    assertThat(plain.length).isBetween(multiplex.length / 5, multiplex.length / 2);
    assertThat(programme(wrapped(7, HexFormat.of().parseHex("8021000700001b5812345678"), 0), 2))
        .isEqualTo(plain);
    assertThat(programme(wrapped(1, new byte[0], 4), 2)).isEqualTo(plain);
    assertThat(programme(wrapped(1, new byte[0], 16), 2)).isEqualTo(plain);
  }

  @Property(tries = 200, seed = "1")
  void damageInventsNoProgramme(@ForAll long seed) throws IOException {
    Random random = new Random(seed);
    byte[] damaged = sample().clone();
    random.ints(400, 0, damaged.length).forEach(at -> damaged[at] = (byte) random.nextInt());
    Splitter splitter = new Splitter(programme -> {});

    splitter.add(damaged, damaged.length);

    assertThat(splitter.programmes()).extracting(Programme::number).isSubsetOf(1, 2);
  }

  @ParameterizedTest
  @CsvSource({
    "54c2656cc26520f8, Télé ł",
    "054bfd7aef6c, Kızïl",
    "100005b2deded0, Вооа",
    "15e5be8b, 律",
    "86425287204e6f7264, BR Nord"
  })
  void aServiceIsNamedInItsOwnAlphabet(String hex, String name) {
    int length = hex.length() / 2;
    String service = "0007fc80%02x48%02x0100%02x%s".formatted(length + 5, length + 3, length, hex);

    assertThat(
            ServiceNames.in(
                ByteBuffer.wrap(
                    HexFormat.of().parseHex("42f0000001c100000001ff" + service + "00000000"))))
        .containsExactly(Map.entry(7, name));
  }

  @Test
  void anAmericanMultiplexIsNamedByItsOwnChannels() {
    BiFunction<String, Integer, String> channel =
        (name, multiplexId) ->
            HexFormat.of().formatHex(Arrays.copyOf(name.getBytes(StandardCharsets.UTF_16BE), 14))
                + "f0240104000000000%03x00030dc20001fc00".formatted(multiplexId);
    String table =
        "c8f0000123c100000002"
            + channel.apply("KQED-HD", 0x123)
            + channel.apply("KQEH", 0x124)
            + "fc0000000000";

    assertThat(ServiceNames.in(ByteBuffer.wrap(HexFormat.of().parseHex(table))))
        .containsExactly(Map.entry(3, "KQED-HD"));
  }
}
