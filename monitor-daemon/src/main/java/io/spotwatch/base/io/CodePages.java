package io.spotwatch.base.io;

import java.nio.charset.Charset;
import java.text.Normalizer;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import org.mozilla.universalchardet.UniversalDetector;

/**
 * Tells the code page of text that is not Unicode. A sheet may hold only a name or two outside
 * ASCII, too little for a general detector, so each Windows code page is scored by how likely its
 * language is to write those letters.
 */
final class CodePages {
  static final Charset WESTERN = Charset.forName("windows-1252");

  private static final Charset CYRILLIC = Charset.forName("windows-1251");
  private static final Charset CHINESE = Charset.forName("GBK");
  private static final Charset TRADITIONAL_CHINESE = Charset.forName("x-windows-950");
  private static final Charset JAPANESE = Charset.forName("windows-31j");
  private static final Charset KOREAN = Charset.forName("x-windows-949");
  private static final List<Charset> SCORED =
      List.of(WESTERN, CYRILLIC, CHINESE, JAPANESE, KOREAN, TRADITIONAL_CHINESE);

  /** From about this many bytes outside ASCII, the general detector is reliable. */
  private static final int LONG_TEXT_BYTES = 100;

  private static final double RARE = 1e-7;

  private CodePages() {}

  static Charset likeliest(byte[] bytes) {
    int high = 0;
    int inRuns = 0;
    for (int i = 0; i < bytes.length; i++) {
      high += bytes[i] < 0 ? 1 : 0;
      inRuns += i >= 2 && bytes[i] < 0 && bytes[i - 1] < 0 && bytes[i - 2] < 0 ? 1 : 0;
    }
    Charset detected = high >= LONG_TEXT_BYTES && inRuns * 4 >= high ? detect(bytes) : null;
    if (detected != null && !SCORED.contains(detected)) {
      return detected;
    }
    return SCORED.stream()
        .map(page -> Map.entry(page, logLikelihood(new String(bytes, page), page)))
        .max(Map.Entry.comparingByValue())
        .orElseThrow()
        .getKey();
  }

  /** The detector's answer, as the Windows code page that contains it, if one does. */
  private static @Nullable Charset detect(byte[] bytes) {
    UniversalDetector detector = new UniversalDetector();
    detector.handleData(bytes);
    detector.dataEnd();
    String name = Objects.requireNonNullElse(detector.getDetectedCharset(), "unknown");
    return name.matches("MACCYRILLIC|SHIFT_JIS|EUC-KR|BIG5|GB18030") || !Charset.isSupported(name)
        ? null
        : Charset.forName(name);
  }

  private static double logLikelihood(String text, Charset page) {
    double sum = 0;
    for (int i = 0; i < text.length(); i++) {
      char letter = text.charAt(i);
      if (letter >= 0x80) {
        char before = i == 0 ? ' ' : text.charAt(i - 1);
        char after = i + 1 == text.length() ? ' ' : text.charAt(i + 1);
        double chance =
            letter == '\uFFFD'
                ? RARE * RARE
                : page.equals(WESTERN)
                    ? western(letter, before)
                    : page.equals(CYRILLIC) ? cyrillic(letter, before) : eastAsian(letter, page);
        // Only Western letters are usual inside a word of Latin ones.
        boolean isInLatinWord = Character.isLetter(letter) && (isLatin(before) || isLatin(after));
        sum += Math.log(chance / (isInLatinWord && !page.equals(WESTERN) ? 50 : 1));
      }
    }
    return sum;
  }

  private static double western(char letter, char before) {
    double chance =
        Character.isLetter(letter) || "€£–—’‘“”•\u00A0".indexOf(letter) >= 0 ? 1 / 25.0 : 1 / 300.0;
    return chance / (before >= 0x80 ? 20 : 1) / (breaksCase(letter, before) ? 20 : 1);
  }

  private static double cyrillic(char letter, char before) {
    if (Character.toLowerCase(letter) < 'а' || Character.toLowerCase(letter) > 'я') {
      return "ёіїє«»№–—".indexOf(letter) >= 0 ? 1 / 100.0 : 1 / 3000.0;
    }
    double chance =
        "оеаинтсрвлкмдпу".indexOf(Character.toLowerCase(letter)) >= 0 ? 1 / 19.0 : 1 / 85.0;
    boolean isInnerCapital = Character.isUpperCase(letter) && Character.isLetter(before);
    return chance / (breaksCase(letter, before) ? 300 : isInnerCapital ? 3 : 1);
  }

  /**
   * Each standard keeps its language's common characters together, so the code tells the chance.
   */
  private static double eastAsian(char letter, Charset page) {
    byte[] bytes = String.valueOf(letter).getBytes(page);
    if (bytes.length == 1) {
      // Half-width katakana.
      return 1 / 500.0;
    }
    int code = (bytes[0] & 0xFF) << 8 | (bytes[1] & 0xFF);
    if (page.equals(JAPANESE)) {
      return code >= 0x8140 && code <= 0x8396
          ? 1 / 400.0
          : code >= 0x889F && code <= 0x9872 ? 1 / 4000.0 : RARE;
    }
    if (page.equals(TRADITIONAL_CHINESE)) {
      return code >= 0xA140 && code <= 0xC67E ? 1 / 6000.0 : RARE;
    }
    if (bytes[1] >= 0 || (code & 0xFF) < 0xA1) {
      return RARE;
    }
    if (code >= 0xA1A1 && code <= 0xA3FE) {
      // Punctuation and full-width letters, alike in both standards.
      return 1 / 4000.0;
    }
    return page.equals(KOREAN)
        ? hangul(letter)
        : code >= 0xB0A1 && code <= 0xD7F9 ? 1 / 4000.0 : RARE;
  }

  /**
   * Korean and Chinese share their codes, but most Korean syllables are made of a few common
   * sounds.
   */
  private static double hangul(char letter) {
    if (letter < '가' || letter > '힣') {
      return RARE;
    }
    String sounds = Normalizer.normalize(String.valueOf(letter), Normalizer.Form.NFD);
    double initial = "ᄁᄄᄈᄊᄍ".indexOf(sounds.charAt(0)) >= 0 ? 0.004 : 0.07;
    double vowel = "ᅡᅵᅳᅥᅩᅮᅧᅢᅦ".indexOf(sounds.charAt(1)) >= 0 ? 0.1 : 0.009;
    double last =
        sounds.length() == 2 ? 0.55 : "ᆫᆯᆼᆨᆷ".indexOf(sounds.charAt(2)) >= 0 ? 0.08 : 0.003;
    return initial * vowel * last;
  }

  private static boolean breaksCase(char letter, char before) {
    return Character.isUpperCase(letter) && Character.isLowerCase(before);
  }

  private static boolean isLatin(char letter) {
    return letter < 0x80 && Character.isLetter(letter);
  }
}
