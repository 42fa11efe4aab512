package io.spotwatch.audit.order;

import io.spotwatch.base.io.Messages;
import io.spotwatch.base.sheet.Sheet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * What a column of an order sheet can mean. Headers are compared in lower case without spaces or
 * punctuation, and with % as "pct" and a currency sign as "money".
 */
public enum Field {
  LINE(
      Shape.COUNT,
      "line line(#|no|nr|number|id) orderline ln(#|no)? #",
      "(buy|contract|booking)line.* lin (item|row)(#|no)? pos(nr)? lfdnr"),
  CHANNEL(
      Shape.CHANNEL,
      "channel station network outlet callletters callsign (radio|tv)?(station|channel)(s|id|name|code|calls|callletters)? stn|sta|ch|calls|sender|affiliate|emiss?ora vendor",
      ".*(station|channel|sender|vendor|media|supplier).*"),
  BAND(Shape.BAND, "", "band(code)? bc"),
  CREATIVE(
      Shape.AD,
      "isci(s|codes?|#|no)?|adid|isciadid|adidisci (clock|key|cart|copy|material|house)(#|no|nr|number|code|id) creatives? copy (spot|template|creative|commercial)(id|code) template ad motiv(id|nr)?|clock|racc(no|number)?|cart|material|filmcode",
      ".*(isci|adid|creative|copy).*"),
  ADVERTISER(
      Shape.TEXT,
      "advertiser(name)? client(name)? customer|clt|sponsor|kunde|annonceur|cliente",
      "brand account"),
  START_DATE(
      Shape.DATE,
      "startdate flightstart(date)? fromdate datefrom firstday start airdate date (begin|first|firstair|effective|starting|live|onair|broadcast|tx|spot|campaignstart)date datestart (start|sende)?datum|début|inicio",
      "from|von|onair|begins?|starts|first|ab|day .*(start|begin|first|from|effective).* .*(air|tx|broadcast|run|sched).*"),
  END_DATE(
      Shape.DATE,
      "enddate flightend(date)? todate dateto lastday end (stop|last|lastair|finish|ending|kill|thru|through|campaignend)date dateend enddatum",
      "to|bis|last|ende|fin|offair .*(end|stop|last|thru|through|until|finish|expir).*"),
  DATES(
      Shape.DATE_RANGE,
      "(flight|run|air|campaign|schedule|order|contract|effective)?dates daterange|zeitraum|vigencia",
      "runs?|when .*(flight|period|zeitraum|laufzeit|dates|campaign|burst|term|week).*"),
  WEEK_OF(
      Shape.DATE,
      "(week|wk)(of|commencing|comm|beginning|starting|start)(date)? wc",
      "(broadcast)?(week|wk) woche"),
  WEEK_ENDING(Shape.DATE, "(week|wk)ending(date)?", ""),
  WEEKS(Shape.COUNT, "", "(#|no|num|number|total)?(of)?(weeks|wks)(#|count)? wochen"),
  SKIP(
      Shape.DATES,
      "skip (hiatus|skip|dark|blackout|excluded?|exclusion|noair|off)(dates?|days)",
      "hiatus|blackouts?|dark|except|exclude|exclusions?"),
  SKIP_WEEKS(Shape.DATES, "(hiatus|skip|dark|off)(weeks?|wks?)", ""),
  DAYS(
      Shape.DAYS,
      "days days?of(the)?week weekdays dow day (air|run|rotation|broadcast|valid)days|daypattern|mtwt?h?r?fs[a]?[su]+|(wochen|sende)?tage|jours|días",
      ".*(day|tag|rotation|pattern).*"),
  FROM(
      Shape.TIME,
      "from starttime time(from|start|in) fromtime earliest (begin|earliest)time",
      "von|in|ab .*(start|begin|from|earliest).*"),
  TO(
      Shape.TIME,
      "to endtime time(to|end|out) totime latest (stop|finish|latest)time",
      "bis|out .*(end|stop|until|thru|finish|latest).*"),
  TIME(
      Shape.WINDOW,
      "time times timeperiod window (air|rotation|broadcast|spot|scheduled|tx)times? time(slot|range|band|window)s? days?(and)?times? (sende|uhr)zeit|zeit(schiene|fenster)?|hor[aá]rio|heures|startendtime",
      "when .*(time|hour|slot|window|rotation|rotator|zeit|stunde|schedule|period|zone).*"),
  DAYPART(Shape.WINDOW, "daypart", "dp|session|dayparts|daypart(name|code)|segment .*daypart.*"),
  COUNT(
      Shape.COUNT,
      "count spots units (#|no|num|number)(of)?(spots|units|ads) quantity qty spotcount|spots#|spts|anzahl(spots)?|(spots|units)(ordered|booked)",
      "(#|no|number)?(of)?(insertions|airings|plays|announcements|occasions)|ins|spotsin.*|schaltungen|freq(uency)?"),
  DAILY_COUNT(
      Shape.COUNT,
      "(#|noof|#of)?(spots?|units?|spts|ads|qty|#|no|plays)(per|a)?(day|dy) daily(count|spots|units) spd|(spots|anzahl|schaltungen)(pro|je)?tag",
      "perday|daily|xday"),
  WEEKLY_COUNT(
      Shape.COUNT,
      "weeklycount (#|noof|#of)?(spots?|units?|spts|ads|qty|#|no|plays|total)(per|a)?(week|wk) (weekly|week|wkly|wk)(spots|units|total) spw|np?w|(spots|anzahl|schaltungen)(pro|je)?woche",
      "per(week|wk)|weekly|xwk|xweek"),
  FLIGHT_COUNT(
      Shape.COUNT,
      "flightcount (total|tot|ttl|flight)(#|no)?(of)?(spots|units|spts|ads|qty|count|airings|inserções) (spots|units)(total|gesamt|(per|in)?flight)",
      "totals?|tot|ttl|gesamt|summe"),
  PER(Shape.PER, "per period", ".*(per|basis|freq|type|unit).*"),
  SEPARATION(
      Shape.TEXT,
      "separation sep (min|minimum)sep(aration)? sep(aration)?(min|mins|minutes|betweenspots)",
      ""),
  LENGTH(
      Shape.LENGTH,
      "length len (spot|unit|ad|copy)(length|len|duration) (spot)?länge|durée|duración|duração",
      "dur(ation)?(secs?|s)?|secs?|seconds|sek(unden)?|lgth|ln|sl|size .*(length|duration).*"),
  RATE(
      Shape.MONEY,
      "rate(money)? (spot|unit|gross|net)rate (rate|cost|price|money)(per)?(spot|unit) (unit|spot|item)(cost|price) valorunit[aá]rio",
      "(gross|net)?(price|preis)(money)?|einzelpreis(money)?|preis(pro|je)?spot(money)?|spotpreis(money)?|(money)?each|tarifa? (?!.*(card|sec|sek|total)).*rate(money|usd|aud|gbp|eur)?"),
  COST(
      Shape.MONEY,
      "",
      "(total|line|gross|net|extended|ext)+(cost|money|amount|value|price|spend|dollars|investment|gross|net|total)(money)? cost|amount|value|gross|net|spend|investment|extended|importe|(cost|amount|value|gross|nett?)money|(gesamt(preis|kosten|betrag)|kosten|betrag|brutto)(money)? (totals?|tot|ttl|gesamt|summe)(money|usd|aud|gbp|eur)?"),
  TIME_ZONE(Shape.ZONE, "timezone tz zeitzone", ".*zone.*"),
  STATUS(Shape.TEXT, "(line|order|booking|spot|buy)?status", ""),
  CANCELLED(Shape.MARK, "", "cancell?ed|cancel|cxl|void|storno|storniert"),
  ROTATION(
      Shape.SHARE,
      "",
      "rot(ation)?(pct|percent|share)?|pct(rot(ation)?)?|share(pct)?|split(pct)?|weight(ing)?|percent(age)?|anteil(pct)? .*(rot|mix|copy|creative).*pct"),
  IGNORE(Shape.TEXT, "", ""),
  /** No column's meaning, but with {@link #CANCELLED}, that of a status. */
  BOUGHT(Shape.TEXT, "", "");

  private static final int MAX_HEADER_LENGTH = 60;

  /**
   * Headers of what orders often hold beside the buy, which may look like its dates, times or
   * counts.
   */
  private static final Pattern BESIDE_THE_BUY =
      Pattern.compile(
          "(?!orderdates).*(order(ed)?(date|on)|creat(ed|ion)|modif|revis|updat|print|invoic|approv|deadline|due|received|book(ed|ing)(date|on)|enter|entry|issue|sent|signed|export"
              + "|grp|trp|rating|rtg|cpp|cpm|impression|imps|audience|reach|demo|estimate|contract(#|no)|order(#|no|id)|market|agency|buyer|product|campaign(name)?$|title|program|format|note|comment|remark).*");

  @SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable.
  private final List<Pattern> names;

  @SuppressWarnings("ImmutableEnumChecker")
  private final List<Pattern> hints;

  private final String camelCase =
      Pattern.compile("_(.)")
          .matcher(name().toLowerCase(Locale.ROOT))
          .replaceAll(letter -> letter.group(1).toUpperCase(Locale.ROOT));
  private final Shape shape;

  /**
   * Patterns are separated by spaces, best first.
   *
   * @param names headers that mean this field, unless the cells are plainly of another
   * @param hints headers that mean it only if the cells have its shape
   */
  Field(Shape shape, String names, String hints) {
    this.shape = shape;
    this.names = patterns(names);
    this.hints = patterns(hints);
  }

  /**
   * The field of a name as {@link #toString} gives it.
   *
   * @throws IllegalArgumentException with the names
   */
  public static Field named(String name) {
    return Stream.of(values())
        .filter(field -> key(field.toString()).equals(key(name)))
        .findFirst()
        .orElseThrow(
            () ->
                new IllegalArgumentException(
                    Messages.quote(name)
                        + " is not a field; write one of "
                        + Stream.of(values())
                            .map(Field::toString)
                            .collect(Collectors.joining(", "))));
  }

  /** A header as it is compared. */
  static String key(String header) {
    return header.length() > MAX_HEADER_LENGTH
        ? ""
        : Sheet.normalise(header.replace("%", "pct").replaceAll("\\p{Sc}", "money"));
  }

  static boolean isBesideTheBuy(String header) {
    return BESIDE_THE_BUY.matcher(key(header)).matches();
  }

  Shape shape() {
    return shape;
  }

  /** How well a header's key names this field, from 0 for the best; -1 if it does not. */
  int nameRank(String key) {
    return rank(names, key);
  }

  int hintRank(String key) {
    return rank(hints, key);
  }

  @Override
  public String toString() {
    return camelCase;
  }

  private static int rank(List<Pattern> patterns, String key) {
    return IntStream.range(0, patterns.size())
        .filter(index -> patterns.get(index).matcher(key).matches())
        .findFirst()
        .orElse(-1);
  }

  private static List<Pattern> patterns(String spaced) {
    return Stream.of(spaced.split(" "))
        .filter(pattern -> !pattern.isEmpty())
        .map(Pattern::compile)
        .toList();
  }
}
