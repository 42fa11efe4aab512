package io.spotwatch.audio.multiplex;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.function.Consumer;

/**
 * Gathers one PID's packets into the sections of its tables, and passes on those whose checksum is
 * right.
 */
final class Sections {
  static final int CHECKSUM_BYTES = 4;
  private static final int HEADER_BYTES = 8;
  private static final int MAX_BYTES = 4098;

  private final Consumer<ByteBuffer> sections;
  private final ByteBuffer gathered = ByteBuffer.allocate(MAX_BYTES + Splitter.PACKET_BYTES);
  private boolean isInSection;

  /** A section is passed on from its first byte to its checksum. */
  Sections(Consumer<ByteBuffer> sections) {
    this.sections = sections;
  }

  void add(byte[] packet, int from, int to, boolean beginsSection) {
    int rest = beginsSection ? from + 1 : from;
    int next = beginsSection ? Math.min(to, rest + (packet[from] & 0xff)) : to;
    gather(packet, rest, next);
    if (beginsSection) {
      gathered.clear();
      isInSection = true;
      gather(packet, next, to);
    }
  }

  /** MPEG's CRC-32, which is 0 over a section that is whole. */
  static int checksum(byte[] bytes, int length) {
    int crc = -1;
    for (int i = 0; i < length; i++) {
      crc ^= bytes[i] << 24;
      for (int bit = 0; bit < 8; bit++) {
        crc = crc << 1 ^ (crc < 0 ? 0x04C11DB7 : 0);
      }
    }
    return crc;
  }

  private void gather(byte[] packet, int from, int to) {
    if (isInSection) {
      gathered.put(packet, from, to - from);
    }
    while (isInSection && gathered.position() >= 3) {
      int length = 3 + (gathered.getShort(1) & 0xfff);
      isInSection = gathered.get(0) != -1;
      if (gathered.position() < length) {
        return;
      }
      boolean isCurrent = length >= HEADER_BYTES + CHECKSUM_BYTES && (gathered.get(5) & 1) == 1;
      if (isCurrent && checksum(gathered.array(), length) == 0) {
        sections.accept(ByteBuffer.wrap(Arrays.copyOf(gathered.array(), length)));
      }
      gathered.flip().position(length).compact();
    }
  }
}
