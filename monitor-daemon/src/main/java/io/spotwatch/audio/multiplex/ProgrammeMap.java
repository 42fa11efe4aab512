package io.spotwatch.audio.multiplex;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.nio.ByteBuffer;
import java.util.HashSet;
import java.util.Set;
import java.util.function.BiConsumer;

/**
 * What one programme is made of.
 *
 * @param pids all that its decoder needs, but for the tables
 */
record ProgrammeMap(int number, Set<Integer> pids, Set<Integer> soundPids) {
  static final int TABLE = 2;

  /** MPEG audio, AAC, and Dolby's and DTS's sound as ATSC and Blu-ray list them. */
  private static final Set<Integer> SOUND_TYPES =
      Set.of(0x03, 0x04, 0x0F, 0x11, 0x1C, 0x81, 0x82, 0x83, 0x84, 0x85, 0x87);

  /** DVB lists those as private data, with one of these descriptors. */
  private static final Set<Integer> SOUND_DESCRIPTORS = Set.of(0x6A, 0x7A, 0x7B, 0x7C);

  private static final int PRIVATE_DATA = 0x06;
  private static final int REGISTRATION = 0x05;
  private static final int NO_PID = 0x1FFF;

  static ProgrammeMap of(ByteBuffer section) {
    Set<Integer> pids = new HashSet<>(Set.of(section.getShort(8) & NO_PID));
    Set<Integer> sound = new HashSet<>();
    for (int at = 12 + (section.getShort(10) & 0xfff);
        at + 5 <= section.limit() - Sections.CHECKSUM_BYTES;
        at += 5 + (section.getShort(at + 3) & 0xfff)) {
      int type = section.get(at) & 0xff;
      int pid = section.getShort(at + 1) & NO_PID;
      pids.add(pid);
      if (SOUND_TYPES.contains(type)) {
        sound.add(pid);
      }
      descriptors(
          section,
          at + 5,
          section.getShort(at + 3) & 0xfff,
          (tag, body) -> {
            if (type == PRIVATE_DATA
                && (SOUND_DESCRIPTORS.contains(tag)
                    || (tag == REGISTRATION
                        && ISO_8859_1
                            .decode(body)
                            .toString()
                            .matches("(?s)(AC-3|EAC3|DTS.|Opus|BSSD).*")))) {
              sound.add(pid);
            }
          });
    }
    pids.remove(NO_PID);
    return new ProgrammeMap(section.getShort(3) & 0xffff, pids, sound);
  }

  /** Passes on the tag and the body of each that is whole. */
  static void descriptors(
      ByteBuffer section, int from, int length, BiConsumer<Integer, ByteBuffer> each) {
    int end = Math.min(section.limit(), from + length);
    for (int at = from;
        at + 2 <= end && at + 2 + (section.get(at + 1) & 0xff) <= end;
        at += 2 + (section.get(at + 1) & 0xff)) {
      each.accept(section.get(at) & 0xff, section.slice(at + 2, section.get(at + 1) & 0xff));
    }
  }
}
