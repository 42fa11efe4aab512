package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.config.Config;
import io.spotwatch.audit.report.StoredNames;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Nearest;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ledger.Shelves;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.web.access.Caller;
import io.spotwatch.web.access.Role;
import io.spotwatch.web.access.Tokens;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "tokens",
    header = "Manages who may use the console and the API.",
    description = "A running daemon takes up these changes at once.",
    subcommands = {
      TokensCommand.Add.class,
      TokensCommand.Listing.class,
      TokensCommand.Remove.class
    })
final class TokensCommand {
  private TokensCommand() {}

  @Command(
      name = "add",
      header = "Makes a token, and prints it this once.",
      footer = {
        "",
        "Example:",
        "  spotwatch tokens add acme --role viewer --advertiser Acme --config spotwatch.yaml"
      },
      sortOptions = false)
  static final class Add implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "Whose it is. Corrections are signed with it.")
    private String name;

    @Option(
        names = "--role",
        paramLabel = "admin|operator|viewer",
        required = true,
        description =
            "A viewer reads; an operator also changes ads and orders, and corrects; an admin also changes stations and tokens.")
    private Role role;

    @Option(
        names = "--advertiser",
        paramLabel = "NAME",
        description = "Limits a viewer to this advertiser's ads. It may be repeated.")
    private List<String> advertisers = new ArrayList<>();

    @Mixin private ConfigOption configOption;

    @Override
    public Integer call() throws IOException {
      Config config = configOption.load();
      Caller caller = new Caller(name, role, advertisers);
      List<String> own = caller.advertisers();
      Set<String> known = own.isEmpty() ? Set.of() : knownAdvertisers(config);
      List<Tokens.Entry> all;
      try (Shelves shelves = new Shelves(config.store())) {
        Tokens tokens = new Tokens(shelves);
        System.out.println(tokens.add(caller, Clock.SYSTEM.now()));
        all = tokens.list();
      }
      own.stream()
          .filter(advertiser -> known.stream().noneMatch(advertiser::equalsIgnoreCase))
          .forEach(
              advertiser ->
                  Terminal.complain(
                      Nearest.unknown("advertiser", advertiser, known)
                          + ". The token shows nothing until an ad has that advertiser"));
      if (config.http().token() == null && !Tokens.hasAdmin(all)) {
        Terminal.complain(
            "Everyone now needs a token, and none is an admin's; add one with --role admin");
      }
      return ExitStatus.DONE;
    }

    private static Set<String> knownAdvertisers(Config config) {
      try (StoreReader store = new StoreReader(config.store())) {
        return StoredNames.of(store.airings(), store.coverage(), config.report()).advertisers();

      } catch (InputException neverRun) {
        return Set.of();
      }
    }
  }

  @Command(name = "list", header = "Lists the tokens' names and roles.")
  static final class Listing implements Callable<Integer> {
    @Mixin private ConfigOption configOption;

    @Option(names = "--format", paramLabel = "table|jsonl|csv", description = "Default: table.")
    private RowFormat format = RowFormat.TABLE;

    @Override
    public Integer call() throws IOException {
      try (Shelves shelves = new Shelves(configOption.load().store());
          Table table = format.open(List.of("name", "role", "advertisers", "addedAt"))) {
        for (Tokens.Entry entry : new Tokens(shelves).list()) {
          table.row(
              List.of(
                  entry.caller().name(),
                  entry.caller().role().toString(),
                  String.join("; ", entry.caller().advertisers()),
                  entry.addedAt()));
        }
      }
      return ExitStatus.DONE;
    }
  }

  @Command(name = "remove", header = "Withdraws a token.")
  static final class Remove implements Callable<Integer> {
    @Parameters(paramLabel = "NAME", description = "As `tokens list` shows it.")
    private String name;

    @Mixin private ConfigOption configOption;

    @Override
    public Integer call() throws IOException {
      try (Shelves shelves = new Shelves(configOption.load().store())) {
        new Tokens(shelves).remove(name);
      }
      return ExitStatus.DONE;
    }
  }
}
