package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.http.Context;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.commons.io.IOUtils;

/** Holds a request to the query parameters that the OpenAPI document gives its route. */
final class QueryParameters {
  private final JsonNode document;

  QueryParameters() {
    try {
      document =
          Json.read(
              IOUtils.toString(
                  Objects.requireNonNull(Api.class.getResource("openapi.json")), UTF_8),
              JsonNode.class);
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
  }

  void check(Context request, String route) {
    JsonNode operation =
        document.path("paths").path(route).path(request.method().name().toLowerCase(Locale.ROOT));
    if (operation.isMissingNode()) {
      return;
    }
    List<String> known = new ArrayList<>();
    for (JsonNode parameter : operation.path("parameters")) {
      if (resolved(parameter).path("in").asText().equals("query")) {
        known.add(resolved(parameter).path("name").asText());
      }
    }
    // Beside a file that is the whole body, the form's other fields come in the query.
    resolved(resolved(operation.path("requestBody")).at("/content/multipart~1form-data/schema"))
        .path("properties")
        .fieldNames()
        .forEachRemaining(known::add);
    known.remove("file");
    Http.refuseUnknown(request.queryParamMap().keySet(), known, "the query");
    request
        .queryParamMap()
        .forEach(
            (name, values) -> {
              if (values.size() > 1) {
                throw new InputException(
                    Messages.quote(name) + " is given more than once; ask for one at a time");
              }
            });
  }

  private JsonNode resolved(JsonNode node) {
    return node.has("$ref") ? document.at(node.path("$ref").asText().substring(1)) : node;
  }
}
