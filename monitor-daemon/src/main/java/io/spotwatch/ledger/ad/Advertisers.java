package io.spotwatch.ledger.ad;

import java.text.Normalizer;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.text.similarity.LevenshteinDistance;
import org.jspecify.annotations.Nullable;

/** Tells a new spelling of an advertiser from another advertiser. */
public final class Advertisers {
  private static final Pattern BETWEEN_WORDS = Pattern.compile("[^\\p{L}\\p{N}]+");
  private static final Set<String> LEGAL_FORMS =
      Set.of(
          "the",
          "and",
          "inc",
          "ltd",
          "llc",
          "plc",
          "co",
          "corp",
          "corporation",
          "limited",
          "gmbh",
          "ag",
          "sa");

  /** In a shorter word, one letter makes another name: Client A is not Client B. */
  private static final int SHORTEST_MISSPELT_WORD = 4;

  private Advertisers() {}

  /** Whether each word of one is in the other, but for a slip. No name at all fits any. */
  public static boolean areAlike(@Nullable String one, @Nullable String other) {
    if (one == null || other == null || one.equalsIgnoreCase(other)) {
      return true;
    }
    List<String> first = words(one);
    List<String> second = words(other);
    return !first.isEmpty()
        && !second.isEmpty()
        && (String.join("", first).equals(String.join("", second))
            || isIn(first, second)
            || isIn(second, first));
  }

  /** The same for names that differ only in case, accents, punctuation or legal form. */
  public static String key(String name) {
    return String.join("", words(name));
  }

  private static boolean isIn(List<String> words, List<String> others) {
    return words.stream()
        .allMatch(word -> others.stream().anyMatch(other -> areSameWord(word, other)));
  }

  private static boolean areSameWord(String word, String other) {
    if (Math.min(word.length(), other.length()) < SHORTEST_MISSPELT_WORD
        || (word + other).matches(".*\\d.*")) {
      return word.equals(other);
    }
    int edits = LevenshteinDistance.getDefaultInstance().apply(word, other);
    boolean hasSwappedLetters =
        Arrays.equals(word.chars().sorted().toArray(), other.chars().sorted().toArray());
    return edits <= (hasSwappedLetters ? 2 : 1);
  }

  private static List<String> words(String name) {
    String plain = Normalizer.normalize(name, Normalizer.Form.NFKD).replaceAll("[\\p{M}'’]", "");
    return BETWEEN_WORDS
        .splitAsStream(plain.toLowerCase(Locale.ROOT))
        .filter(word -> !word.isEmpty() && !LEGAL_FORMS.contains(word))
        .toList();
  }
}
