package io.spotwatch.audio.decode;

import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;

/** Tells why a transport stream whose tables are sound may give no audio. */
final class Scrambling {
  /** A second of a whole multiplex. */
  static final int HEAD_BYTES = 4 << 20;

  private static final int PACKET_BYTES = 188;
  private static final int SYNC = 0x47;

  /** Damage can set the bits of a few packets. */
  private static final int FEWEST_PACKETS = 20;

  /** The top bit of transport_scrambling_control is set for either key. */
  private static final int IS_SCRAMBLED = 0x80;

  private static final int HAS_ADAPTATION = 0x20;
  private static final int FIRST_AUDIO_STREAM = 0x1C0;

  /** Dolby's sound comes in this. */
  private static final int PRIVATE_STREAM = 0x1BD;

  private final Map<Integer, Integer> scrambledByPid = new HashMap<>();
  private final Set<Integer> soundPids = new HashSet<>();

  private Scrambling() {}

  /** Whether these bytes are a transport stream with scrambled packets. */
  static boolean isIn(byte[] head) {
    Scrambling seen = new Scrambling();
    seen.look(head);
    return seen.scrambledByPid.values().stream().mapToInt(count -> count).sum() >= FEWEST_PACKETS;
  }

  /** Whether some sound is clear at one end of a file and scrambled at one. Gaps show the rest. */
  static boolean isInPartOf(Path file) throws IOException {
    Scrambling seen = new Scrambling();
    try (InputStream in = Files.newInputStream(file)) {
      seen.look(in.readNBytes(HEAD_BYTES));
      in.skipNBytes(Math.max(0, Files.size(file) - 2L * HEAD_BYTES));
      seen.look(in.readNBytes(HEAD_BYTES));
    }
    return seen.soundPids.stream()
        .anyMatch(pid -> seen.scrambledByPid.getOrDefault(pid, 0) >= FEWEST_PACKETS);
  }

  private void look(byte[] bytes) {
    for (int at = 0; at + 2 * PACKET_BYTES < bytes.length; at++) {
      if (bytes[at] == SYNC
          && bytes[at + PACKET_BYTES] == SYNC
          && bytes[at + 2 * PACKET_BYTES] == SYNC) {
        int header = ByteBuffer.wrap(bytes).getInt(at);
        int pid = header >> 8 & 0x1FFF;
        int payload = at + 4 + ((header & HAS_ADAPTATION) == 0 ? 0 : 1 + (bytes[at + 4] & 0xFF));
        int startCode = ByteBuffer.wrap(bytes).getInt(payload);
        if ((header & IS_SCRAMBLED) != 0) {
          scrambledByPid.merge(pid, 1, Integer::sum);
        } else if (startCode == PRIVATE_STREAM || (startCode & ~0x1F) == FIRST_AUDIO_STREAM) {
          soundPids.add(pid);
        }
        at += PACKET_BYTES - 1;
      }
    }
  }
}
