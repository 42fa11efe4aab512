package io.spotwatch.audit.cell;

import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Reads the ads that a cell names: one, a list, or a rotation like "A (60%), B (40%)". */
public final class Creatives {
  private static final Pattern NONE_YET =
      Pattern.compile(
          "(?i)tb[adc]|any|all|various|to (follow|come)|pending|see (traffic|copy|instructions).*");
  private static final Pattern SHARE =
      Pattern.compile("(?<![\\p{L}\\d])(\\d{1,3}(?:[.,]\\d{1,4})?) ?%");
  private static final Pattern CODE = Pattern.compile("(?=.*\\d\\d)[A-Z]{4}[A-Z\\d]{4,7}[HD]?");
  private static final Pattern LIST_SEPARATOR = Pattern.compile("[,;|\\n]");
  private static final Pattern WORD_SEPARATOR = Pattern.compile("[\\s/()]+");

  private Creatives() {}

  /**
   * Empty if the cell names none.
   *
   * @throws IllegalArgumentException if the shares cannot be paired with the ads
   */
  public static List<Creative> parse(String cell, KnownNames names) {
    if (names.isAd(cell)) {
      return List.of(new Creative(names.ad(cell), null));
    }
    if (Amounts.isBlank(cell) || NONE_YET.matcher(cell).matches()) {
      return List.of();
    }
    List<Double> shares =
        SHARE.matcher(cell).results().map(share -> Amounts.shares(share.group()).get(0)).toList();
    List<String> ids =
        LIST_SEPARATOR
            .splitAsStream(SHARE.matcher(cell).replaceAll(","))
            .map(item -> shares.isEmpty() ? item.strip() : trimmed(item))
            .filter(item -> !item.isEmpty())
            .flatMap(item -> idsIn(item, names))
            .map(names::ad)
            .distinct()
            .toList();
    return withShares(ids, shares);
  }

  /** Pairs ads with their shares, if there are any. */
  public static List<Creative> withShares(List<String> ids, List<Double> shares) {
    if (!shares.isEmpty() && shares.size() != ids.size()) {
      throw new IllegalArgumentException(
          "there are "
              + shares.size()
              + " shares for "
              + ids.size()
              + " ads; write them like A (60%), B (40%)");
    }
    return IntStream.range(0, ids.size())
        .mapToObj(
            index -> new Creative(ids.get(index), shares.isEmpty() ? null : shares.get(index)))
        .toList();
  }

  /**
   * An id may hold spaces, so an item is split only around an id that is known. Words of a title
   * are dropped.
   */
  private static Stream<String> idsIn(String item, KnownNames names) {
    List<String> words =
        WORD_SEPARATOR.splitAsStream(item).filter(word -> !word.isEmpty()).toList();
    if (names.isAd(item) || words.stream().noneMatch(names::isAd)) {
      return Stream.of(item);
    }
    boolean isList = item.chars().noneMatch(Character::isWhitespace);
    return words.stream()
        .filter(
            word ->
                isList
                    || names.isAd(word)
                    || (word.length() > 4 && word.chars().anyMatch(Character::isDigit)));
  }

  /** Less the brackets and signs that stood around a share. */
  private static String trimmed(String item) {
    return item.replaceAll("^[\\s)\\]/&+:=\\p{Pd}]{1,9}|[\\s(\\[/@:=\\p{Pd}]{1,9}$", "")
        .replaceFirst("^(and|or) ", "");
  }

  /** Whether a word has the form of an Ad-ID or an ISCI code. */
  public static boolean isCode(String word) {
    return CODE.matcher(word).matches();
  }
}
