package io.spotwatch.audio.opus;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/** The Ogg container (RFC 3533), for one logical stream that is held whole in memory. */
final class OggPages {
  private static final int CAPTURE_PATTERN = 0x5367_674f;
  private static final int HEADER_BYTES = 27;
  private static final int CHECKSUM_AT = 22;
  private static final int FULL_SEGMENT = 255;
  private static final int FIRST_PAGE = 2;
  private static final int LAST_PAGE = 4;
  private static final int[] CRC_TABLE =
      IntStream.range(0, 256)
          .map(
              value ->
                  IntStream.iterate(value << 24, crc -> crc << 1 ^ (crc < 0 ? 0x04c1_1db7 : 0))
                      .skip(Byte.SIZE)
                      .findFirst()
                      .orElseThrow())
          .toArray();

  /** Packets, and the granule position after the last of them. */
  record Packets(List<byte[]> all, long granule) {}

  private OggPages() {}

  /** Each page must fit in 255 segments. */
  static byte[] write(List<Packets> pages) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (int number = 0; number < pages.size(); number++) {
      List<byte[]> packets = pages.get(number).all;
      int segments = packets.stream().mapToInt(packet -> packet.length / FULL_SEGMENT + 1).sum();
      ByteBuffer page =
          ByteBuffer.allocate(
                  HEADER_BYTES
                      + segments
                      + packets.stream().mapToInt(packet -> packet.length).sum())
              .order(ByteOrder.LITTLE_ENDIAN);
      page.putInt(CAPTURE_PATTERN)
          .put((byte) 0)
          .put((byte) (number == 0 ? FIRST_PAGE : number == pages.size() - 1 ? LAST_PAGE : 0))
          .putLong(pages.get(number).granule)
          .putInt(1)
          .putInt(number)
          .putInt(0)
          .put((byte) segments);
      for (byte[] packet : packets) {
        for (int left = packet.length; left >= 0; left -= FULL_SEGMENT) {
          page.put((byte) Math.min(left, FULL_SEGMENT));
        }
      }
      packets.forEach(page::put);
      out.writeBytes(page.putInt(CHECKSUM_AT, checksum(page.array(), 0, page.capacity())).array());
    }
    return out.toByteArray();
  }

  /**
   * Reads all pages.
   *
   * @throws IllegalArgumentException if they are not one whole, undamaged stream
   */
  static Packets read(byte[] stream) {
    ByteBuffer in = ByteBuffer.wrap(stream).order(ByteOrder.LITTLE_ENDIAN);
    List<byte[]> packets = new ArrayList<>();
    ByteArrayOutputStream packet = new ByteArrayOutputStream();
    long granule = 0;
    try {
      for (int at = 0, number = 0; at < stream.length; number++) {
        if (in.getInt(at) != CAPTURE_PATTERN || in.getInt(at + 18) != number) {
          throw new IllegalArgumentException("it is not one Ogg stream from its start");
        }
        granule = in.getLong(at + 6);
        int segments = stream[at + HEADER_BYTES - 1] & 0xff;
        int end = at + HEADER_BYTES + segments;
        for (int segment = 0; segment < segments; segment++) {
          int length = stream[at + HEADER_BYTES + segment] & 0xff;
          packet.write(stream, end, length);
          end += length;
          if (length < FULL_SEGMENT) {
            packets.add(packet.toByteArray());
            packet.reset();
          }
        }
        if (checksum(stream, at, end) != in.getInt(at + CHECKSUM_AT)) {
          throw new IllegalArgumentException("an Ogg page fails its checksum");
        }
        at = end;
      }
    } catch (IndexOutOfBoundsException cut) {
      throw new IllegalArgumentException("its last Ogg page is cut short", cut);
    }
    return new Packets(packets, granule);
  }

  private static int checksum(byte[] bytes, int from, int to) {
    int crc = 0;
    for (int at = from; at < to; at++) {
      boolean isOwnField = at >= from + CHECKSUM_AT && at < from + CHECKSUM_AT + Integer.BYTES;
      crc = crc << 8 ^ CRC_TABLE[(crc >>> 24 ^ (isOwnField ? 0 : bytes[at])) & 0xff];
    }
    return crc;
  }
}
