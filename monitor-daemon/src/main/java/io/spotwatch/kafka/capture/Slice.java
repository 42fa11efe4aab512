package io.spotwatch.kafka.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;

/**
 * A stretch of one channel's audio, which becomes one PCM record.
 *
 * @param pcm in the internal format; empty to say that the channel has gone quiet
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Slice(String channel, long captureMicros, long sequence, byte[] pcm) {
  private static final int HEADER_BYTES = 2 * Long.BYTES + Short.BYTES;

  byte[] toBytes() {
    byte[] name = channel.getBytes(UTF_8);
    return ByteBuffer.allocate(HEADER_BYTES + name.length + pcm.length)
        .putLong(captureMicros)
        .putLong(sequence)
        .putShort((short) name.length)
        .put(name)
        .put(pcm)
        .array();
  }

  /** Empty if the bytes are not a slice. */
  static Optional<Slice> of(byte[] stored) {
    if (stored.length < HEADER_BYTES) {
      return Optional.empty();
    }
    ByteBuffer bytes = ByteBuffer.wrap(stored);
    long captureMicros = bytes.getLong();
    long sequence = bytes.getLong();
    int nameBytes = bytes.getShort();
    if (nameBytes <= 0 || HEADER_BYTES + nameBytes > stored.length) {
      return Optional.empty();
    }
    return Optional.of(
        new Slice(
            new String(stored, HEADER_BYTES, nameBytes, UTF_8),
            captureMicros,
            sequence,
            Arrays.copyOfRange(stored, HEADER_BYTES + nameBytes, stored.length)));
  }
}
