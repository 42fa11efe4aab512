package io.spotwatch.app.demo;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.spotwatch.audio.Samples;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Writes JPEG frames and samples of the internal format as AVI, which needs no encoder, and can be
 * played as it comes.
 */
final class AviWriter {
  static final int FRAMES_PER_SECOND = 10;
  static final int SOUND_BYTES = 2 * Samples.RATE / FRAMES_PER_SECOND;

  private final OutputStream out;

  /** No length is stated, as in a file that is still being recorded. */
  AviWriter(OutputStream out, int width, int height) throws IOException {
    this.out = out;
    byte[] main =
        chunk(
            "avih",
            words(
                1_000_000 / FRAMES_PER_SECOND, 0, 0, 0x100, 0, 0, 2, 0, width, height, 0, 0, 0, 0));
    byte[] pictures =
        list(
            "strl",
            track("vids", code("MJPG"), FRAMES_PER_SECOND, 0),
            chunk("strf", words(40, width, height, 0x180001, code("MJPG"), 0, 0, 0, 0, 0)));
    byte[] sound =
        list(
            "strl",
            track("auds", 0, Samples.RATE, 2),
            chunk("strf", words(0x10001, Samples.RATE, 2 * Samples.RATE, 0x100002)));
    out.write(words(code("RIFF"), 0, code("AVI ")));
    out.write(list("hdrl", main, pictures, sound));
    out.write(words(code("LIST"), 0, code("movi")));
  }

  /** One frame, and the sound of its time. */
  void write(byte[] jpeg, byte[] pcm) throws IOException {
    out.write(chunk("00dc", jpeg));
    out.write(chunk("01wb", pcm));
    out.flush();
  }

  private static byte[] track(String kind, int codec, int perSecond, int sampleBytes) {
    return chunk(
        "strh", words(code(kind), codec, 0, 0, 0, 1, perSecond, 0, 0, 0, -1, sampleBytes, 0, 0));
  }

  private static byte[] list(String name, byte[]... chunks) {
    ByteArrayOutputStream content = new ByteArrayOutputStream();
    content.writeBytes(words(code(name)));
    Stream.of(chunks).forEach(content::writeBytes);
    return chunk("LIST", content.toByteArray());
  }

  private static byte[] chunk(String name, byte[] content) {
    return ByteBuffer.allocate(8 + content.length + content.length % 2)
        .put(words(code(name), content.length))
        .put(content)
        .array();
  }

  private static byte[] words(int... values) {
    ByteBuffer bytes =
        ByteBuffer.allocate(Integer.BYTES * values.length).order(ByteOrder.LITTLE_ENDIAN);
    IntStream.of(values).forEach(bytes::putInt);
    return bytes.array();
  }

  private static int code(String name) {
    return ByteBuffer.wrap(name.getBytes(ISO_8859_1)).order(ByteOrder.LITTLE_ENDIAN).getInt();
  }
}
