package io.spotwatch.web;

import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonMappingException;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.MapperFeature;
import com.fasterxml.jackson.databind.cfg.CoercionAction;
import com.fasterxml.jackson.databind.cfg.CoercionInputShape;
import com.fasterxml.jackson.databind.exc.MismatchedInputException;
import com.fasterxml.jackson.databind.exc.UnrecognizedPropertyException;
import com.fasterxml.jackson.databind.json.JsonMapper;
import com.fasterxml.jackson.databind.type.LogicalType;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.match.library.LibraryEditor;
import java.io.IOException;
import java.lang.reflect.RecordComponent;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Binds bodies and forms to records. What is not nullable must be given. A component that is a map
 * takes the details of a template, which are the columns of a sheet.
 */
final class Bodies {
  static final int MAX_BYTES = 64 * 1024;

  private static final JsonMapper MAPPER =
      JsonMapper.builder()
          .enable(MapperFeature.ACCEPT_CASE_INSENSITIVE_ENUMS)
          .enable(DeserializationFeature.FAIL_ON_NUMBERS_FOR_ENUMS)
          .withCoercionConfig(
              LogicalType.Enum,
              enums -> enums.setCoercion(CoercionInputShape.EmptyString, CoercionAction.AsNull))
          .build();

  private Bodies() {}

  /** No body at all is an empty object. */
  static <T> T read(Context request, Class<T> type) throws IOException {
    byte[] body = request.bodyInputStream().readNBytes(MAX_BYTES + 1);
    if (body.length > MAX_BYTES) {
      throw new HttpResponseException(413, "The body is over the limit of 64 kB");
    }
    try {
      return bind(body.length == 0 ? MAPPER.createObjectNode() : MAPPER.readTree(body), type);
    } catch (JacksonException malformed) {
      throw new InputException(
          "The body is not valid JSON: " + malformed.getOriginalMessage(), malformed);
    }
  }

  static <T> T bind(Map<String, String> form, Class<T> type) throws IOException {
    return bind(MAPPER.<JsonNode>valueToTree(form), type);
  }

  static List<String> keysOf(Class<?> type) {
    return Stream.of(type.getRecordComponents())
        .flatMap(
            part ->
                part.getType() == Map.class
                    ? LibraryEditor.DETAILS.stream()
                    : Stream.of(part.getName()))
        .toList();
  }

  static boolean isRequired(RecordComponent part) {
    return part.getType() != Map.class
        && !part.getAnnotatedType().isAnnotationPresent(Nullable.class);
  }

  static InputException unknown(String name, String taker, List<String> known) {
    return new InputException(
        Messages.quote(name)
            + " is not known here; "
            + taker
            + " takes "
            + (known.isEmpty() ? "none" : String.join(", ", known)));
  }

  private static <T> T bind(JsonNode tree, Class<T> type) throws IOException {
    if (!tree.isObject()) {
      throw new InputException("The body must be a JSON object");
    }
    T bound;
    try {
      bound = MAPPER.treeToValue(tree, type);
    } catch (UnrecognizedPropertyException unknown) {
      throw unknown(unknown.getPropertyName(), "the body", keysOf(type));
    } catch (MismatchedInputException wrong) {
      String name =
          wrong.getPath().stream()
              .map(JsonMappingException.Reference::getFieldName)
              .findFirst()
              .orElse("A value");
      throw new InputException(
          name + " is not valid: write " + expected(wrong.getTargetType()), wrong);
    }
    for (RecordComponent part : type.getRecordComponents()) {
      JsonNode given = tree.path(part.getName());
      if (isRequired(part) && !given.isContainerNode() && given.asText("").isBlank()) {
        throw new InputException(part.getName() + " is missing; add it to the body");
      }
    }
    return bound;
  }

  private static String expected(@Nullable Class<?> type) {
    if (type != null && type.isEnum()) {
      return Stream.of(type.getEnumConstants())
          .map(choice -> choice.toString().toLowerCase(Locale.ROOT))
          .collect(Collectors.joining(", ", "one of ", ""));
    }
    return type == Boolean.class
        ? "true or false"
        : type == String.class
            ? "a plain value"
            : type == List.class || type == ArrayList.class ? "a list" : "a number";
  }
}
