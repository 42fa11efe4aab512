package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import com.fasterxml.jackson.databind.JsonNode;
import io.javalin.config.RoutesConfig;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Adding and removing tokens. No change may leave the console without an admin. */
public record TokenRoutes(Tokens tokens, HttpSettings settings, Clock clock) implements Routes {
  /** {@code token} is given once, when it is made. */
  record TokenView(@JsonUnwrapped Caller caller, Instant addedAt, @Nullable String token) {}

  @Override
  public void addTo(RoutesConfig routes) {
    routes.get("/api/v1/tokens", this::list, Audience.ADMINS);
    routes.post("/api/v1/tokens", this::add, Audience.ADMINS);
    routes.delete("/api/v1/tokens/{id}", this::remove, Audience.ADMINS);
  }

  private void list(Context request) {
    Http.json(
        request,
        Http.page(
            tokens.list().stream()
                .map(entry -> new TokenView(entry.caller(), entry.addedAt(), null))
                .toList(),
            null));
  }

  private void add(Context request) throws IOException {
    Caller caller = callerIn(Http.body(request, false));
    synchronized (tokens) {
      if (caller.role() != Role.ADMIN && lacksAdmin(tokens.list())) {
        throw new ConflictException(
            "Once there is a token, everyone needs one; add an admin's first, for yourself");
      }
      Instant now = clock.now();
      Http.json(request.status(201), new TokenView(caller, now, tokens.add(caller, now)));
    }
  }

  private void remove(Context request) throws IOException {
    String name = request.pathParam("id");
    synchronized (tokens) {
      List<Tokens.Entry> all = tokens.list();
      List<Tokens.Entry> others =
          all.stream().filter(entry -> !entry.caller().name().equalsIgnoreCase(name)).toList();
      if (others.size() == all.size()) {
        throw new HttpResponseException(404, "There is no token with this name");
      }
      if (lacksAdmin(others)) {
        throw new ConflictException("This is the last admin's token; add another first");
      }
      tokens.remove(name);
    }
    request.status(204);
  }

  private boolean lacksAdmin(List<Tokens.Entry> entries) {
    return settings.token() == null && !Tokens.hasAdmin(entries);
  }

  private static Caller callerIn(@Nullable JsonNode body) {
    if (body == null || (body.has("advertisers") && !body.path("advertisers").isArray())) {
      throw new InputException("The body must have a name, a role and, as a list, any advertisers");
    }
    Http.refuseUnknown(
        body.propertyStream().map(Map.Entry::getKey).toList(),
        List.of("name", "role", "advertisers"),
        "the body");
    Map<String, String> fields =
        Map.of("name", body.path("name").asText(""), "role", body.path("role").asText(""));
    return new Caller(
        Http.required(fields, "name", String::strip),
        Http.required(fields, "role", Http.oneOf(Role.class)),
        body.path("advertisers").valueStream().map(name -> name.asText("")).toList());
  }
}
