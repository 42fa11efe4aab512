package io.spotwatch.app.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.config.Values;
import io.spotwatch.audio.PcmFormat;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Secrets;
import io.spotwatch.base.time.Dates;
import io.spotwatch.ingest.logger.NamePattern;
import java.io.BufferedOutputStream;
import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;
import java.nio.charset.Charset;
import java.nio.file.FileSystemException;
import java.time.Duration;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.function.Function;
import org.slf4j.LoggerFactory;
import picocli.CommandLine;
import picocli.CommandLine.Command;

/** The entry point. */
@Command(
    name = "spotwatch",
    description =
        "Recognises known commercials on radio and TV and publishes each airing with its proof.",
    footer = {
      "",
      "New here? Try `spotwatch demo`.",
      "Exit status: 0 done, 1 failed at run time, 2 bad usage, configuration or input."
    },
    mixinStandardHelpOptions = true,
    scope = CommandLine.ScopeType.INHERIT,
    usageHelpAutoWidth = true,
    versionProvider = Main.Version.class)
public final class Main {
  private static final List<Class<?>> COMMANDS =
      List.of(
          DemoCommand.class,
          RunCommand.class,
          ScanCommand.class,
          CheckCommand.class,
          DevicesCommand.class,
          BrokerCommand.class,
          ConsumeCommand.class,
          CaptureCommand.class,
          TemplatesCommand.class,
          TokensCommand.class,
          BackupCommand.class,
          RestoreCommand.class,
          CapacityCommand.class,
          ReportCommand.class,
          ReconcileCommand.class,
          AuditCommand.class,
          DiscoverCommand.class,
          SearchCommand.class,
          SimilarCommand.class);

  private Main() {}

  public static void main(String[] arguments) {
    // Events and names are UTF-8 whatever the locale says.
    System.setOut(
        new PrintStream(
            new BufferedOutputStream(new FileOutputStream(FileDescriptor.out)), true, UTF_8));
    System.setErr(new PrintStream(new FileOutputStream(FileDescriptor.err), true, UTF_8));
    System.exit(run(arguments));
  }

  static int run(String... arguments) {
    CommandLine cli = new CommandLine(new Main());
    COMMANDS.forEach(cli::addSubcommand);
    cli.setCaseInsensitiveEnumValuesAllowed(true)
        .setExpandAtFiles(false)
        .setOut(new PrintWriter(System.out, true, UTF_8))
        .setErr(new PrintWriter(System.err, true, UTF_8))
        .registerConverter(Duration.class, converter(Values::duration))
        .registerConverter(Values.Program.class, converter(Values::program))
        .registerConverter(LoudnessStandard.class, converter(Values::loudness))
        .registerConverter(ZoneId.class, converter(Values::zone))
        .registerConverter(Dates.Stamp.class, converter(Values::stamp))
        .registerConverter(PcmFormat.class, converter(Values::rawFormat))
        .registerConverter(NamePattern.class, converter(NamePattern::parse))
        .registerConverter(Charset.class, converter(Values::codePage))
        .setParameterExceptionHandler(Main::explainUsage)
        .setExecutionExceptionHandler((failure, command, parsed) -> explain(failure));
    if (arguments.length == 0) {
      cli.usage(cli.getErr());
      return ExitStatus.BAD_INPUT;
    }
    return cli.execute(arguments);
  }

  private static int explainUsage(CommandLine.ParameterException mistake, String[] arguments) {
    Terminal.complain(Secrets.redact(String.valueOf(mistake.getMessage())));
    CommandLine.UnmatchedArgumentException.printSuggestions(
        mistake, mistake.getCommandLine().getErr());
    System.err.println(
        "See `" + mistake.getCommandLine().getCommandSpec().qualifiedName() + " --help`.");
    return ExitStatus.BAD_INPUT;
  }

  private static int explain(Exception failure) {
    if (failure instanceof InputException) {
      Terminal.complain(failure.getMessage());
      return ExitStatus.BAD_INPUT;
    }
    Throwable cause = failure instanceof UncheckedIOException ? failure.getCause() : failure;
    if (cause instanceof FileSystemException file) {
      Terminal.complain(file.getFile() + ": " + InputException.explain(file));
    } else if (cause instanceof IOException) {
      Terminal.complain(cause.getMessage());
    } else {
      LoggerFactory.getLogger(Main.class)
          .error("Unexpected failure; please report it with this trace", failure);
    }
    return ExitStatus.FAILED;
  }

  private static <T> CommandLine.ITypeConverter<T> converter(Function<String, T> parser) {
    return text -> {
      try {
        return parser.apply(text);
      } catch (IllegalArgumentException wrong) {
        throw new CommandLine.TypeConversionException(
            "\"" + text + "\" is not " + wrong.getMessage());
      }
    };
  }

  static final class Version implements CommandLine.IVersionProvider {
    @Override
    public String[] getVersion() {
      return new String[] {
        "spotwatch "
            + Objects.requireNonNullElse(
                Main.class.getPackage().getImplementationVersion(), "(unpackaged)")
      };
    }
  }
}
