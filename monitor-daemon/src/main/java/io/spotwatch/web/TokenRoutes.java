package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonUnwrapped;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.base.io.ConflictException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Adding and removing tokens. No change may leave the console without an admin. */
public record TokenRoutes(Tokens tokens, HttpSettings settings, Clock clock) implements Routes {
  /** {@code token} is given once, when it is made. */
  record TokenView(@JsonUnwrapped Caller caller, Instant addedAt, @Nullable String token) {}

  record NewToken(String name, Role role, @Nullable List<String> advertisers) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get("/tokens", "listTokens", "The named tokens.")
            .openTo(Audience.ADMINS)
            .lists(TokenView.class, this::list),
        Route.post(
                "/tokens",
                "addToken",
                "Makes a token, and gives it this once. Advertisers limit a viewer to them.")
            .openTo(Audience.ADMINS)
            .creates()
            .answers(NewToken.class, TokenView.class, this::add),
        Route.delete(
                "/tokens/{id}",
                "removeToken",
                "Removes the token of this name, and so ends its sessions.",
                this::remove)
            .openTo(Audience.ADMINS));
  }

  private Page<TokenView> list(Context request) {
    return Page.of(tokens.list())
        .map(entry -> new TokenView(entry.caller(), entry.addedAt(), null));
  }

  private TokenView add(Context request, NewToken wanted) throws IOException {
    List<String> advertisers = Objects.requireNonNullElse(wanted.advertisers, List.of());
    Caller caller =
        new Caller(
            wanted.name.strip(),
            wanted.role,
            advertisers.stream().map(name -> Objects.toString(name, "")).toList());
    synchronized (tokens) {
      if (caller.role() != Role.ADMIN && lacksAdmin(tokens.list())) {
        throw new ConflictException(
            "Once there is a token, everyone needs one; add an admin's first, for yourself");
      }
      Instant now = clock.now();
      return new TokenView(caller, now, tokens.add(caller, now));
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
  }

  private boolean lacksAdmin(List<Tokens.Entry> entries) {
    return settings.token() == null && !Tokens.hasAdmin(entries);
  }
}
