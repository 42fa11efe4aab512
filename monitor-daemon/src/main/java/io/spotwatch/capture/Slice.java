package io.spotwatch.capture;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.Arrays;

/**
 * A stretch of one channel's audio, which becomes one PCM record.
 *
 * @param pcm in the internal format; empty to say that the channel has gone quiet
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record Slice(String channel, long captureMicros, long sequence, byte[] pcm) {
  byte[] toBytes() {
    byte[] name = channel.getBytes(UTF_8);
    return ByteBuffer.allocate(18 + name.length + pcm.length)
        .putLong(captureMicros)
        .putLong(sequence)
        .putShort((short) name.length)
        .put(name)
        .put(pcm)
        .array();
  }

  static Slice of(byte[] stored) {
    ByteBuffer bytes = ByteBuffer.wrap(stored);
    long captureMicros = bytes.getLong();
    long sequence = bytes.getLong();
    int nameBytes = bytes.getShort();
    return new Slice(
        new String(stored, 18, nameBytes, UTF_8),
        captureMicros,
        sequence,
        Arrays.copyOfRange(stored, 18 + nameBytes, stored.length));
  }
}
