package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.annotation.JsonInclude;
import io.javalin.http.Context;
import java.util.Base64;
import java.util.List;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Some of a list. {@code next} is the cursor for the rest, and null at the end. */
record Page<T>(List<T> items, @JsonInclude(JsonInclude.Include.ALWAYS) @Nullable String next) {
  static <T> Page<T> of(List<T> all) {
    return new Page<>(all, null);
  }

  static int limit(Context request) {
    return Parameter.LIMIT.in(request, Parameter.USUAL_LIMIT);
  }

  /** Of things that are in order of a key. The cursor is the last key, so changes skip nothing. */
  static <T> Page<T> of(Context request, List<T> sorted, Function<T, String> key) {
    String after =
        Parameter.parse(
            "cursor",
            Parameter.CURSOR.in(request, ""),
            cursor -> new String(Base64.getUrlDecoder().decode(cursor), UTF_8));
    int limit = limit(request);
    List<T> rest =
        sorted.stream()
            .filter(item -> after.isEmpty() || key.apply(item).compareTo(after) > 0)
            .toList();
    return rest.size() <= limit
        ? of(rest)
        : new Page<>(
            rest.subList(0, limit),
            Base64.getUrlEncoder()
                .withoutPadding()
                .encodeToString(key.apply(rest.get(limit - 1)).getBytes(UTF_8)));
  }

  <V> Page<V> map(Function<T, V> view) {
    return new Page<>(items.stream().map(view).toList(), next);
  }
}
