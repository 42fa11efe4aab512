package io.spotwatch.audio.multiplex;

import java.nio.ByteBuffer;
import java.nio.charset.Charset;
import java.nio.charset.StandardCharsets;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.Map;

/**
 * Reads the names of a multiplex's programmes, from DVB's service table or ATSC's table of
 * channels.
 */
final class ServiceNames {
  static final int DVB_PID = 0x11;
  static final int ATSC_PID = 0x1FFB;

  private static final int OWN_SERVICES = 0x42;
  private static final int TERRESTRIAL_CHANNELS = 0xC8;
  private static final int CABLE_CHANNELS = 0xC9;
  private static final int SERVICE_DESCRIPTOR = 0x48;

  /**
   * DVB's usual alphabet is ISO 6937, in which these bytes from 0xC1 on put an accent on the next
   * letter.
   */
  private static final String ACCENTS =
      "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u0308\u030a\u0327\u0332\u030b\u0328\u030c";

  /** Its letters from 0xE0 on. */
  private static final String LETTERS = "ΩÆĐªĦ ĲĿŁØŒºÞŦŊŉĸæđðħıĳŀłøœßþŧŋ ";

  private ServiceNames() {}

  /** By programme number. */
  static Map<Integer, String> in(ByteBuffer section) {
    Map<Integer, String> names = new HashMap<>();
    int table = section.get(0) & 0xff;
    int end = section.limit() - Sections.CHECKSUM_BYTES;
    if (table == OWN_SERVICES) {
      for (int at = 11; at + 5 <= end; at += 5 + (section.getShort(at + 3) & 0xfff)) {
        int number = section.getShort(at) & 0xffff;
        ProgrammeMap.descriptors(
            section,
            at + 5,
            section.getShort(at + 3) & 0xfff,
            (tag, body) -> {
              if (tag == SERVICE_DESCRIPTOR) {
                int name = 3 + (body.get(1) & 0xff);
                names.put(number, dvbText(body.slice(name, body.get(name - 1) & 0xff)));
              }
            });
      }
    } else if (table == TERRESTRIAL_CHANNELS || table == CABLE_CHANNELS) {
      for (int left = section.get(9) & 0xff, at = 10;
          left > 0;
          left--, at += 32 + (section.getShort(at + 30) & 0x3ff)) {
        // The table may also list other multiplexes' channels.
        if (section.getShort(at + 22) == section.getShort(3)
            || !names.containsKey(section.getShort(at + 24) & 0xffff)) {
          names.put(
              section.getShort(at + 24) & 0xffff,
              StandardCharsets.UTF_16BE.decode(section.slice(at, 14)).toString());
        }
      }
    }
    names.replaceAll(
        (number, name) ->
            Normalizer.normalize(name, Normalizer.Form.NFC)
                .replaceAll("[\\p{Cc}\\p{Co}]", "")
                .strip());
    return names;
  }

  /** A first byte under 0x20 names the alphabet (ETSI EN 300 468, annex A). */
  private static String dvbText(ByteBuffer text) {
    int first = text.hasRemaining() ? text.get(0) & 0xff : 0;
    if (first >= 0x20) {
      return inUsualAlphabet(text);
    }
    String alphabet =
        switch (first) {
          case 0x10 -> "ISO-8859-" + text.getShort(1);
          case 0x11, 0x14 -> "UTF-16BE";
          case 0x12 -> "EUC-KR";
          case 0x13 -> "GB2312";
          case 0x15 -> "UTF-8";
          default -> "ISO-8859-" + (first + 4);
        };
    return first == 0 || !Charset.isSupported(alphabet)
        ? ""
        : Charset.forName(alphabet).decode(text.position(first == 0x10 ? 3 : 1)).toString();
  }

  private static String inUsualAlphabet(ByteBuffer text) {
    StringBuilder letters = new StringBuilder();
    while (text.hasRemaining()) {
      int code = text.get() & 0xff;
      if (code > 0xC0 && code <= 0xCF && text.hasRemaining()) {
        letters.append((char) (text.get() & 0xff)).append(ACCENTS.charAt(code - 0xC1));
      } else {
        letters.append(code >= 0xE0 ? LETTERS.charAt(code - 0xE0) : (char) code);
      }
    }
    return letters.toString();
  }
}
