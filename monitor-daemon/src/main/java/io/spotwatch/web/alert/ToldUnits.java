package io.spotwatch.web.alert;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonCreator;
import com.fasterxml.jackson.annotation.JsonValue;
import io.spotwatch.base.io.Digests;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Map;
import java.util.stream.LongStream;

/**
 * How many missed units of one sheet a destination knows of, by incident. A sheet may have 200,000,
 * so each takes eight bytes: a digest of its key, and its count in the low bits. Immutable.
 */
final class ToldUnits {
  static final ToldUnits NONE = new ToldUnits(new byte[0]);

  private static final long COUNT_MASK = (1 << 14) - 1;

  /** In order. */
  private final long[] entries;

  @JsonCreator(mode = JsonCreator.Mode.DELEGATING)
  ToldUnits(byte[] stored) {
    entries = new long[stored.length / Long.BYTES];
    ByteBuffer.wrap(stored).asLongBuffer().get(entries);
  }

  private ToldUnits(LongStream entries) {
    this.entries = entries.sorted().toArray();
  }

  int of(String key) {
    if (entries.length == 0) {
      return 0;
    }
    long digest = digest(key);
    // Of several entries for a key, the last has the highest count, and so is the latest.
    int found = Arrays.binarySearch(entries, digest | COUNT_MASK);
    int last = found >= 0 ? found : -found - 2;
    return last >= 0 && (entries[last] & ~COUNT_MASK) == digest
        ? (int) (entries[last] & COUNT_MASK)
        : 0;
  }

  /** With higher counts for some keys. */
  ToldUnits with(Map<String, Integer> counts) {
    return new ToldUnits(
        LongStream.concat(
            LongStream.of(entries),
            counts.entrySet().stream()
                .mapToLong(one -> digest(one.getKey()) | Math.min(one.getValue(), COUNT_MASK))));
  }

  @JsonValue
  byte[] stored() {
    ByteBuffer bytes = ByteBuffer.allocate(entries.length * Long.BYTES);
    bytes.asLongBuffer().put(entries);
    return bytes.array();
  }

  private static long digest(String key) {
    return ByteBuffer.wrap(Digests.sha256().digest(key.getBytes(UTF_8))).getLong() & ~COUNT_MASK;
  }
}
