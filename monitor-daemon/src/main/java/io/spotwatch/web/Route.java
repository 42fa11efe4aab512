package io.spotwatch.web;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.Handler;
import io.javalin.http.HandlerType;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One operation of the API. What is said of it here is enforced, and is its OpenAPI entry. */
public final class Route {
  /** What the answer is made of. */
  enum Form {
    NOTHING,
    JSON,
    PAGE,
    AUDIO,
    PICTURE,
    DOCUMENT,
    EVENTS
  }

  /** Makes an answer. */
  @FunctionalInterface
  interface Answer<T> {
    T to(Context request) throws Exception;
  }

  /** Makes the answer to a request with a JSON body. */
  @FunctionalInterface
  interface Change<B, T> {
    T make(Context request, B body) throws Exception;
  }

  final HandlerType method;
  final String path;
  final String id;
  final String summary;
  final List<Parameter<?>> query = new ArrayList<>();
  Audience audience = Audience.STAFF;
  @Nullable Class<?> bodyType;
  @Nullable Class<?> uploadType;
  Class<?> answerType = Object.class;
  Form form = Form.NOTHING;
  int status = 200;
  private Handler handler = request -> {};

  private Route(HandlerType method, String path, String id, String summary) {
    this.method = method;
    this.path = "/api/v1" + path;
    this.id = id;
    this.summary = summary;
  }

  static Route get(String path, String id, String summary) {
    return new Route(HandlerType.GET, path, id, summary);
  }

  static Route post(String path, String id, String summary) {
    return new Route(HandlerType.POST, path, id, summary);
  }

  static Route put(String path, String id, String summary) {
    return new Route(HandlerType.PUT, path, id, summary);
  }

  static Route patch(String path, String id, String summary) {
    return new Route(HandlerType.PATCH, path, id, summary);
  }

  static Route delete(String path, String id, String summary, Handler removal) {
    Route route = new Route(HandlerType.DELETE, path, id, summary).sends(Form.NOTHING, removal);
    route.status = 204;
    return route;
  }

  Route openTo(Audience callers) {
    audience = callers;
    return this;
  }

  Route takes(Parameter<?>... parameters) {
    query.addAll(List.of(parameters));
    return this;
  }

  /** It takes a file, with the fields of a record. */
  Route uploads(Class<?> fields) {
    uploadType = fields;
    return takes(Parameter.NAME);
  }

  Route creates() {
    status = 201;
    return this;
  }

  <T> Route answers(Class<T> type, Answer<T> answer) {
    answerType = type;
    return sends(Form.JSON, request -> json(request, answer.to(request)));
  }

  <B, T> Route answers(Class<B> body, Class<T> type, Change<B, T> change) {
    bodyType = body;
    return answers(type, request -> change.make(request, Bodies.read(request, body)));
  }

  <T> Route lists(Class<T> item, Answer<Page<T>> answer) {
    answerType = item;
    return sends(Form.PAGE, request -> json(request, answer.to(request)));
  }

  Route sends(Form sent, Handler sender) {
    form = sent;
    handler = sender;
    return this;
  }

  void addTo(RoutesConfig routes) {
    routes.addHttpHandler(
        method,
        path,
        request -> {
          checkQuery(request);
          handler.handle(request.status(status));
        },
        audience);
  }

  /** A name that was passed over would give the answer to another question. */
  private void checkQuery(Context request) {
    // Beside a file that is the whole body, the form's other fields come in the query.
    List<String> known =
        Stream.concat(
                query.stream().map(Parameter::name),
                Stream.ofNullable(uploadType).flatMap(type -> Bodies.keysOf(type).stream()))
            .toList();
    request
        .queryParamMap()
        .forEach(
            (name, values) -> {
              if (!known.contains(name)) {
                throw Bodies.unknown(name, "the query", known);
              } else if (values.size() > 1) {
                throw new InputException(
                    Messages.quote(name) + " is given more than once; ask for one at a time");
              }
            });
  }

  private static void json(Context request, Object value) {
    request
        .header("Cache-Control", "no-store")
        .contentType("application/json")
        .result(Json.write(value).getBytes(UTF_8));
  }
}
