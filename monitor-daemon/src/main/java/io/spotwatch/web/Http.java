package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.UploadedFile;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.util.Base64;
import java.util.Collection;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.function.Function;
import org.apache.commons.io.input.BoundedInputStream;
import org.jspecify.annotations.Nullable;

/** The ways in which all routes read requests and write answers. */
final class Http {
  private static final int DEFAULT_LIMIT = 100;
  private static final int MAX_LIMIT = 1000;
  private static final int MAX_JSON_BYTES = 64 * 1024;

  /** A file that was sent, held in a temporary file until it is closed. */
  record Upload(String name, Path file, Map<String, String> fields) implements AutoCloseable {
    @Override
    public void close() throws IOException {
      Files.deleteIfExists(file);
    }
  }

  private Http() {}

  static void json(Context request, Object value) {
    request
        .header("Cache-Control", "no-store")
        .contentType("application/json")
        .result(Json.write(value).getBytes(UTF_8));
  }

  static Map<String, @Nullable Object> page(List<?> items, @Nullable String next) {
    Map<String, @Nullable Object> page = new LinkedHashMap<>();
    page.put("items", items);
    page.put("next", next);
    return page;
  }

  /**
   * One page of things that are in order of a key. The cursor is the last key, so changes skip
   * nothing.
   */
  static <T> Map<String, @Nullable Object> page(
      Context request, List<T> sorted, Function<T, String> key, Function<T, Object> view) {
    String after =
        query(
            request, "cursor", cursor -> new String(Base64.getUrlDecoder().decode(cursor), UTF_8));
    int limit = limit(request);
    List<T> rest =
        sorted.stream()
            .filter(item -> after == null || key.apply(item).compareTo(after) > 0)
            .toList();
    String next =
        rest.size() > limit
            ? Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(key.apply(rest.get(limit - 1)).getBytes(UTF_8))
            : null;
    return page(rest.stream().limit(limit).map(view).toList(), next);
  }

  static int limit(Context request) {
    Integer limit =
        query(
            request,
            "limit",
            text -> {
              if (!text.matches("[1-9]\\d{0,8}")) {
                throw new IllegalArgumentException("write a whole number from 1 to " + MAX_LIMIT);
              }
              return Integer.parseInt(text);
            });
    return limit == null ? DEFAULT_LIMIT : Math.min(limit, MAX_LIMIT);
  }

  /** A query parameter; null if it is absent or empty. */
  static <T> @Nullable T query(Context request, String name, Function<String, T> parser) {
    return parse(name, request.queryParam(name), parser);
  }

  static <T> @Nullable T parse(String name, @Nullable String text, Function<String, T> parser) {
    try {
      return text == null || text.isEmpty() ? null : parser.apply(text);
    } catch (IllegalArgumentException | DateTimeException wrong) {
      throw new InputException(name + " is not valid: " + wrong.getMessage(), wrong);
    }
  }

  static boolean truth(String text) {
    if (!text.matches("true|false")) {
      throw new IllegalArgumentException("write true or false");
    }
    return text.equals("true");
  }

  static <E extends Enum<E>> Function<String, E> oneOf(Class<E> type) {
    return oneOf(List.of(type.getEnumConstants()));
  }

  static <E extends Enum<E>> Function<String, E> oneOf(List<E> choices) {
    List<String> names =
        choices.stream().map(choice -> choice.name().toLowerCase(Locale.ROOT)).toList();
    return text -> {
      if (!names.contains(text)) {
        throw new IllegalArgumentException("write one of " + String.join(", ", names));
      }
      return choices.get(names.indexOf(text));
    };
  }

  /** The report settings, in the time zone that the request asks for. */
  static ReportSettings settings(Context request, ReportSettings configured) {
    return configured.inZone(
        Objects.requireNonNullElse(query(request, "zone", ZoneId::of), configured.zone()));
  }

  /** The period between the values "from" and "to". */
  static Periods.Period period(
      Context request,
      Function<String, @Nullable String> values,
      Duration longest,
      ReportSettings configured) {
    ReportSettings settings = settings(request, configured);
    Instant from = parse("from", values.apply("from"), text -> settings.startOf(stamp(text)));
    Instant to = parse("to", values.apply("to"), text -> settings.endOf(stamp(text)));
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

  static Dates.Stamp stamp(String text) {
    // An offset's plus sign arrives as a space unless it was encoded.
    return Dates.among(List.of(), null, "the format")
        .parse(text.replaceFirst("(?<=:\\d\\d|\\.\\d{3}) (\\d\\d:\\d\\d)$", "+$1"));
  }

  static <T> T required(Map<String, String> fields, String name, Function<String, T> parser) {
    T value = parse(name, fields.get(name), parser);
    if (value == null) {
      throw new InputException(name + " is missing; add it to the body");
    }
    return value;
  }

  /** A small JSON body. If it {@code mayBeEmpty}, none is an empty object. */
  static @Nullable JsonNode body(Context request, boolean mayBeEmpty) throws IOException {
    byte[] body = request.bodyInputStream().readNBytes(MAX_JSON_BYTES + 1);
    if (body.length > MAX_JSON_BYTES) {
      throw new HttpResponseException(413, "The body is over the limit of 64 kB");
    }
    return parse(
        "The body",
        body.length == 0 && mayBeEmpty ? "{}" : new String(body, UTF_8),
        text -> Json.read(text, JsonNode.class));
  }

  /** A JSON object of text values, or nothing. If any are {@code known}, no others are taken. */
  static Map<String, String> fields(Context request, String... known) throws IOException {
    JsonNode object = body(request, known.length > 0);
    if (object == null
        || !object.isObject()
        || !object.valueStream().allMatch(JsonNode::isValueNode)) {
      throw new InputException("The body must be a JSON object of plain values");
    }
    Map<String, String> fields = new LinkedHashMap<>();
    object
        .properties()
        .forEach(
            field ->
                fields.put(
                    field.getKey(), field.getValue().isNull() ? "" : field.getValue().asText()));
    if (known.length > 0) {
      refuseUnknown(fields.keySet(), List.of(known), "the body");
    }
    return fields;
  }

  /** A name that was passed over would give the answer to another question. */
  static void refuseUnknown(Collection<String> names, Collection<String> known, String taker) {
    for (String name : names) {
      if (!known.contains(name)) {
        throw new InputException(
            Messages.quote(name)
                + " is not known here; "
                + taker
                + " takes "
                + (known.isEmpty() ? "none" : String.join(", ", known)));
      }
    }
  }

  /**
   * Takes a file from a form's "file" field, or from the body itself, named by the "name"
   * parameter.
   */
  static Upload upload(Context request, Path spool, long limitBytes) throws IOException {
    HttpResponseException tooLarge =
        new HttpResponseException(
            413, "The upload is over the limit of " + (limitBytes >> 20) + " MB");
    if (request.req().getContentLengthLong() > limitBytes + MAX_JSON_BYTES) {
      throw tooLarge;
    }
    Allowance.beginTransfer();
    Map<String, String> fields = new LinkedHashMap<>();
    request
        .queryParamMap()
        .forEach((name, values) -> values.forEach(value -> fields.put(name, value)));
    Files.createDirectories(spool);
    UploadedFile part = null;
    if (request.isMultipartFormData()) {
      try {
        part = request.uploadedFile("file");
        Admission.noteFormRead(request);
        // The file's own field is listed too, with no value.
        request
            .formParamMap()
            .forEach((name, values) -> values.forEach(value -> fields.put(name, value)));
      } catch (Exception unreadable) {
        // Jetty wraps whatever went wrong, and a full disk is not the sender's fault.
        if (Files.getFileStore(spool).getUsableSpace() < request.req().getContentLengthLong()) {
          throw new IOException("No space left on device", unreadable);
        }
        throw new InputException(
            "The form is malformed, or over the limit of " + (limitBytes >> 20) + " MB",
            unreadable);
      }
    }
    String name =
        part != null
            ? part.filename()
            : request.isMultipartFormData() ? null : fields.remove("name");
    if (name == null || name.isBlank()) {
      throw new InputException(
          "Send the file in a form field called \"file\", or as the body with ?name=FILE");
    }
    Upload upload = new Upload(name, spool.resolve(UUID.randomUUID() + ".upload"), fields);
    try (InputStream content = part != null ? part.content() : request.bodyInputStream()) {
      if (Files.copy(
              BoundedInputStream.builder()
                  .setInputStream(content)
                  .setMaxCount(limitBytes + 1)
                  .get(),
              upload.file)
          > limitBytes) {
        throw tooLarge;
      }
      return upload;
    } catch (IOException | HttpResponseException failure) {
      upload.close();
      throw failure;
    }
  }
}
