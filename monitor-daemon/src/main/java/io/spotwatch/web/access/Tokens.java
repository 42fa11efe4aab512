package io.spotwatch.web.access;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.Shelves;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/**
 * The named tokens of a data folder. Only their digests are kept; a token is 256 random bits, so a
 * slow hash would add nothing. They are read at each use, so a removal takes effect at once.
 */
public final class Tokens {
  private static final Pattern FORM = Pattern.compile("sw_[0-9a-f]{64}");
  private static final SecureRandom RANDOM = new SecureRandom();

  /** A token as it is kept. */
  public record Entry(Caller caller, Instant addedAt, String sha256) {}

  private final Shelves shelves;

  public Tokens(Shelves shelves) {
    this.shelves = shelves;
  }

  public List<Entry> list() {
    return List.copyOf(shelves.read(Shelves.Table.TOKENS, Entry.class).values());
  }

  public static boolean hasAdmin(List<Entry> entries) {
    return entries.stream().anyMatch(entry -> entry.caller.role() == Role.ADMIN);
  }

  /** Of the token whose digest passes a test. */
  public Optional<Caller> holderOf(Predicate<String> isItsSha256) {
    return list().stream()
        .filter(entry -> isItsSha256.test(entry.sha256))
        .map(Entry::caller)
        .findFirst();
  }

  /** Whether a text could be a named token, which takes no look at the store. */
  public static boolean hasForm(String token) {
    return FORM.matcher(token).matches();
  }

  public Sessions sessions(Clock clock) {
    return new Sessions(shelves, clock);
  }

  /** Returns the new token, which cannot be found out again. */
  public String add(Caller caller, Instant now) throws IOException {
    if (!caller.name().matches("\\S(\\P{Cc}{0,98}\\S)?")
        || caller.name().equalsIgnoreCase(Caller.OWNER.name())) {
      throw new InputException(
          "a token's name is one line of up to 100 characters, other than \"owner\"; choose another");
    } else if (!caller.advertisers().isEmpty() && caller.role() != Role.VIEWER) {
      throw new InputException(
          "only a viewer can be limited to advertisers; choose that role, or name no advertiser");
    } else if (caller.advertisers().stream().anyMatch(String::isBlank)) {
      throw new InputException("an advertiser's name is empty; give it as the library has it");
    }
    byte[] secret = new byte[32];
    RANDOM.nextBytes(secret);
    String token = "sw_" + HexFormat.of().formatHex(secret);
    change(
        entries -> {
          if (entries.containsKey(keyOf(caller.name()))) {
            throw new InputException(
                "there is already a token "
                    + Messages.quote(caller.name())
                    + "; remove it first, or choose another name");
          }
          entries.put(
              keyOf(caller.name()), new Entry(caller, now, Digests.of(token.getBytes(UTF_8))));
        });
    return token;
  }

  public void remove(String name) throws IOException {
    change(
        entries -> {
          if (entries.remove(keyOf(name)) == null) {
            throw new InputException(
                Nearest.unknown(
                        "token",
                        name,
                        entries.values().stream().map(entry -> entry.caller.name()).toList())
                    + "; `spotwatch tokens list` shows them");
          }
        });
  }

  private void change(Consumer<Map<String, Entry>> change) throws IOException {
    shelves.change(Shelves.Table.TOKENS, Entry.class, change);
  }

  private static String keyOf(String name) {
    return name.toLowerCase(Locale.ROOT);
  }
}
