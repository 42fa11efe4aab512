package io.spotwatch.audit.cell;

import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.sheet.Sheet;
import io.spotwatch.ledger.ad.Advertisers;
import java.text.Normalizer;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.UnaryOperator;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The channels, ads and advertisers that a data folder knows, and how sheets may spell them. */
public final class KnownNames {
  /**
   * For a sheet that is read with no data folder, and so with nothing to check its names against.
   */
  public static final KnownNames UNCHECKED = new KnownNames(Set.of(), Set.of(), Set.of());

  private static final Pattern CALL_SIGN =
      Pattern.compile("\\b[KWC][A-Z]{2,3}[- ](AM|FM|TV|DT)\\b");
  private static final Pattern PADDING = Pattern.compile("^0+(?=\\d+$)");
  private static final int MAX_WORDS_IN_A_NAME = 5;
  private static final int MAX_WORDS_IN_A_HEADING = 30;

  private final Spellings channels;
  private final Spellings ads;
  private final Spellings advertisers;

  public KnownNames(Set<String> channels, Set<String> ads, Set<String> advertisers) {
    this.channels = new Spellings("channel", channels, Sheet::normalise);
    // Playout systems pad a cart's number with zeros.
    this.ads =
        new Spellings(
            "ad", ads, name -> PADDING.matcher(name.toLowerCase(Locale.ROOT)).replaceFirst(""));
    this.advertisers = new Spellings("advertiser", advertisers, Advertisers::key);
  }

  /**
   * The known channel that differs only in case, punctuation, a remark in brackets or a band cut to
   * -F, or else the name as written.
   */
  public String channel(String written) {
    return channels
        .find(written)
        .or(
            () ->
                channels.find(
                    Cell.withoutRemark(written)
                        .strip()
                        .replaceFirst("-[AF]$", "$0M")
                        .replaceFirst("-T$", "-TV")))
        .orElse(written);
  }

  /** The known id that differs in case or leading zeros alone, or else the id as written. */
  public String ad(String written) {
    return ads.find(written).orElse(written);
  }

  /**
   * The known advertiser that differs only in case, accents or its legal form, or else the name as
   * written.
   */
  public String advertiser(String written) {
    return advertisers.find(written).orElse(written);
  }

  public boolean isAd(String written) {
    return ads.find(written).isPresent();
  }

  public boolean isChannel(String written) {
    return channels.find(written).isPresent();
  }

  /**
   * The one channel that a heading like "Schedule for WAAA-FM, Boston" names, known or with a call
   * sign.
   */
  public Optional<String> channelIn(String heading) {
    List<String> signs =
        CALL_SIGN.matcher(heading).results().map(MatchResult::group).distinct().toList();
    return channels
        .find(heading)
        .or(() -> channels.oneIn(heading))
        .or(() -> signs.stream().findFirst().filter(sign -> signs.size() == 1));
  }

  /** The one known advertiser that a title names. */
  public Optional<String> advertiserIn(String title) {
    return advertisers.oneIn(title);
  }

  /** A sentence for each of these names that is not known, with the nearest that is. */
  public Stream<String> unknown(
      Stream<String> channelNames, Stream<String> adNames, Stream<String> advertiserNames) {
    return this == UNCHECKED
        ? Stream.empty()
        : Stream.of(
                channels.unknown(channelNames),
                ads.unknown(adNames),
                advertisers.unknown(advertiserNames))
            .flatMap(Function.identity());
  }

  private static final class Spellings {
    /** Finding the nearest name takes a pass over all of them. */
    private static final int MAX_SUGGESTIONS = 20;

    private final String kind;
    private final Set<String> names;
    private final UnaryOperator<String> key;
    private final Map<String, List<String>> byKey;

    Spellings(String kind, Set<String> names, UnaryOperator<String> key) {
      this.kind = kind;
      this.names = names;
      this.key = key;
      byKey = names.stream().collect(Collectors.groupingBy(key));
    }

    Optional<String> find(String written) {
      String name = Normalizer.normalize(written, Normalizer.Form.NFC);
      if (names.contains(name)) {
        return Optional.of(name);
      }
      List<String> alike =
          key.apply(name).isEmpty() ? List.of() : byKey.getOrDefault(key.apply(name), List.of());
      if (alike.size() > 1) {
        alike = alike.stream().filter(name::equalsIgnoreCase).toList();
      }
      return alike.size() == 1 ? Optional.of(alike.get(0)) : Optional.empty();
    }

    /** The longest name among some words, if only one is that long. */
    Optional<String> oneIn(String text) {
      List<String> words =
          Pattern.compile("[\\s,:;()/|_]+")
              .splitAsStream(text)
              .limit(MAX_WORDS_IN_A_HEADING)
              .toList();
      for (int length = Math.min(MAX_WORDS_IN_A_NAME, words.size()); length > 0; length--) {
        Set<String> found = new HashSet<>();
        for (int first = 0; first + length <= words.size(); first++) {
          find(String.join(" ", words.subList(first, first + length))).ifPresent(found::add);
        }
        if (!found.isEmpty()) {
          return found.stream().findFirst().filter(name -> found.size() == 1);
        }
      }
      return Optional.empty();
    }

    Stream<String> unknown(Stream<String> written) {
      List<String> unknown = written.distinct().filter(name -> find(name).isEmpty()).toList();
      return IntStream.range(0, unknown.size())
          .mapToObj(
              index ->
                  Nearest.unknown(
                      kind, unknown.get(index), index < MAX_SUGGESTIONS ? names : Set.of()));
    }
  }
}
