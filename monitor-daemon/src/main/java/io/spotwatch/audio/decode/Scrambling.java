package io.spotwatch.audio.decode;

/** Tells why a transport stream whose tables are sound may give no audio. */
final class Scrambling {
  /** A second of a whole multiplex. */
  static final int HEAD_BYTES = 4 << 20;

  private static final int PACKET_BYTES = 188;
  private static final int SYNC = 0x47;

  /** Damage can set the bits of a few packets. */
  private static final int FEWEST_PACKETS = 20;

  private Scrambling() {}

  /** Whether these bytes are a transport stream with scrambled packets. */
  static boolean isIn(byte[] head) {
    int scrambled = 0;
    for (int at = 0; at + 2 * PACKET_BYTES < head.length; at++) {
      if (head[at] == SYNC
          && head[at + PACKET_BYTES] == SYNC
          && head[at + 2 * PACKET_BYTES] == SYNC) {
        // The top bit of transport_scrambling_control is set for either key.
        scrambled += head[at + 3] < 0 ? 1 : 0;
        at += PACKET_BYTES - 1;
      }
    }
    return scrambled >= FEWEST_PACKETS;
  }
}
