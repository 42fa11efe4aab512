package io.spotwatch.support;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.lang.management.ManagementFactory;
import java.util.Arrays;
import java.util.Random;

/** Damages valid input in seeded ways, and holds a parser to a result or a clear error. */
public final class Fuzzer {
  private static final int[] EDGE_BYTES = {0, 1, 0x7F, 0x80, 0xFF, '"', ',', '\n', '9'};

  /** Parses, and perhaps checks the result. */
  @FunctionalInterface
  public interface Parser {
    void parse() throws Exception;
  }

  private Fuzzer() {}

  /**
   * Overwrites, cuts, repeats or removes a few places, mostly near the start, where headers are.
   */
  public static byte[] mutate(byte[] valid, Random random) {
    byte[] bytes = valid.clone();
    for (int left = 1 + random.nextInt(4); left > 0 && bytes.length > 0; left--) {
      int at = random.nextInt(random.nextBoolean() ? bytes.length : Math.min(64, bytes.length));
      int end = Math.min(bytes.length, at + 1 + random.nextInt(8));
      switch (random.nextInt(6)) {
        case 0 -> bytes[at] ^= (byte) (1 << random.nextInt(8));
        case 1 -> bytes[at] = (byte) random.nextInt();
        case 2 -> Arrays.fill(bytes, at, end, (byte) EDGE_BYTES[random.nextInt(EDGE_BYTES.length)]);
        case 3 -> bytes = Arrays.copyOf(bytes, at);
        case 4 -> bytes = splice(bytes, at, end, 0);
        default -> bytes = splice(bytes, at, end, random.nextInt(10) == 0 ? 20_000 : 2);
      }
    }
    return bytes;
  }

  public static String mutate(String valid, Random random) {
    return new String(mutate(valid.getBytes(UTF_8), random), UTF_8);
  }

  /**
   * The parser may throw only the {@code expected} type, with a message that matches, and may
   * allocate only so much. Allocation bounds its work too, and unlike time is the same on any host.
   */
  public static void check(
      Class<? extends Exception> expected, String messagePattern, int megabytes, Parser parser) {
    com.sun.management.ThreadMXBean threads =
        (com.sun.management.ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    try {
      parser.parse();
    } catch (Exception refusal) {
      assertThat(refusal).isInstanceOf(expected).hasMessageMatching("(?s)" + messagePattern);
    }
    assertThat(threads.getCurrentThreadAllocatedBytes() - before)
        .as("bytes allocated")
        .isLessThan((long) megabytes << 20);
  }

  private static byte[] splice(byte[] bytes, int from, int to, int times) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    out.write(bytes, 0, from);
    for (int i = 0; i < times; i++) {
      out.write(bytes, from, to - from);
    }
    out.write(bytes, to, bytes.length - to);
    return out.toByteArray();
  }
}
