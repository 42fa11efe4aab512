package io.spotwatch.web;

import io.javalin.http.Context;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.report.format.DocumentFormat;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** A query parameter. {@code type} is what it is documented as. */
record Parameter<T>(String name, String description, Class<?> type, Function<String, T> parser) {
  static final int USUAL_LIMIT = 100;
  private static final int MAX_LIMIT = 1000;

  static final Parameter<Integer> LIMIT =
      new Parameter<>(
          "limit",
          "Items on a page: 100 unless it is given, and 1000 at most.",
          int.class,
          Parameter::limit);
  static final Parameter<String> CURSOR = text("cursor", "The previous page's `next`.");
  static final Parameter<String> NAME =
      text("name", "The file's name, when the body is the file itself.");
  static final Parameter<ZoneId> ZONE =
      new Parameter<>(
          "zone",
          "The time zone of times that name none. Default: the configured one.",
          String.class,
          ZoneId::of);
  static final Parameter<Dates.Stamp> FROM =
      new Parameter<>("from", "A time, or a broadcast day.", String.class, Parameter::stamp);
  static final Parameter<Dates.Stamp> TO =
      new Parameter<>(
          "to", "A time, exclusive, or the last broadcast day.", String.class, Parameter::stamp);
  static final Parameter<DocumentFormat> FORMAT =
      oneOf("format", "The form of the answer. Default: json.", DocumentFormat.class);

  static Parameter<String> text(String name, String description) {
    return new Parameter<>(name, description, String.class, text -> text);
  }

  static Parameter<Boolean> truth(String name, String description) {
    return new Parameter<>(name, description, boolean.class, choices(List.of(true, false)));
  }

  static <E extends Enum<E>> Parameter<E> oneOf(String name, String description, Class<E> type) {
    return new Parameter<>(name, description, type, choices(List.of(type.getEnumConstants())));
  }

  /** Null if it is absent or empty. */
  @Nullable T in(Context request) {
    return parse(request.queryParam(name));
  }

  T in(Context request, T usual) {
    return Objects.requireNonNullElse(in(request), usual);
  }

  @Nullable T parse(@Nullable String text) {
    return text == null || text.isEmpty() ? null : parse(name, text, parser);
  }

  static <T> T parse(String name, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException | DateTimeException wrong) {
      throw new InputException(name + " is not valid: " + wrong.getMessage(), wrong);
    }
  }

  /** The report settings, in the time zone that the request asks for. */
  static ReportSettings settings(Context request, ReportSettings configured) {
    return configured.inZone(ZONE.in(request, configured.zone()));
  }

  static Periods.Period period(
      Dates.@Nullable Stamp first,
      Dates.@Nullable Stamp last,
      Duration longest,
      ReportSettings settings) {
    Instant from = first == null ? null : settings.startOf(first);
    Instant to = last == null ? null : settings.endOf(last);
    if (from == null || to == null || !from.isBefore(to) || from.plus(longest).isBefore(to)) {
      throw new InputException(
          "from and to are both needed, in order, and at most "
              + (longest.toDays() > 0
                  ? longest.toDays() + " days"
                  : longest.toMinutes() + " minutes")
              + " apart");
    }
    return new Periods.Period(from, to);
  }

  private static <T> Function<String, T> choices(List<T> all) {
    List<String> names =
        all.stream().map(choice -> choice.toString().toLowerCase(Locale.ROOT)).toList();
    return text -> {
      if (!names.contains(text)) {
        throw new IllegalArgumentException("write one of " + String.join(", ", names));
      }
      return all.get(names.indexOf(text));
    };
  }

  private static int limit(String text) {
    if (!text.matches("[1-9]\\d{0,8}")) {
      throw new IllegalArgumentException("write a whole number from 1 to " + MAX_LIMIT);
    }
    return Math.min(Integer.parseInt(text), MAX_LIMIT);
  }

  private static Dates.Stamp stamp(String text) {
    // An offset's plus sign arrives as a space unless it was encoded.
    return Dates.among(List.of(), null, "the format")
        .parse(text.replaceFirst("(?<=:\\d\\d|\\.\\d{3}) (\\d\\d:\\d\\d)$", "+$1"));
  }
}
