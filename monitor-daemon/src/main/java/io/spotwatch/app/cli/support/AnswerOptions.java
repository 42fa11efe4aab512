package io.spotwatch.app.cli.support;

import io.spotwatch.audit.cell.KnownNames;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.audit.table.Answers;
import io.spotwatch.audit.table.ReadingContext;
import io.spotwatch.audit.table.Senders;
import io.spotwatch.audit.table.Vocabulary;
import io.spotwatch.audit.table.propose.TableFile;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.sheet.Conventions;
import io.spotwatch.base.time.Clock;
import java.io.IOException;
import java.nio.file.Path;
import java.time.LocalDate;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import picocli.CommandLine.Option;

/** The options by which a person says what a table means. */
public final class AnswerOptions {
  @Option(
      names = "--column",
      paramLabel = "HEADER=FIELD",
      description =
          "Says what a column holds, like \"Air Time=time\" or \"Notes=ignore\". It is remembered for the next file with the same headers.")
  private List<String> columns = new ArrayList<>();

  @Option(
      names = "--set",
      paramLabel = "FIELD=VALUE",
      description =
          "States a value for all rows, like channel=WAAA, per=week or tab=Final, or what some cells mean, like \"time: Prime=8p-11p\".")
  private List<String> values = new ArrayList<>();

  public ReadingContext context(
      Vocabulary vocabulary, Conventions conventions, ReportSettings settings, KnownNames names) {
    Answers answers =
        parse("--column", () -> Answers.parse(vocabulary, columns, List.of()))
            .and(parse("--set", () -> Answers.parse(vocabulary, List.of(), values)));
    return new ReadingContext(
        vocabulary,
        conventions,
        settings,
        names,
        answers,
        LocalDate.ofInstant(Clock.SYSTEM.now(), settings.zone()),
        ReadingContext.OptionNames.COMMAND_LINE,
        false);
  }

  /** A folder that cannot be written must not cost the report. */
  public static void remember(TableFile file, Senders senders, Path dataDir) {
    try {
      file.rememberIn(senders);
    } catch (IOException failure) {
      Terminal.complain(
          dataDir + ": the mapping could not be remembered: " + InputException.explain(failure));
    }
  }

  private static Answers parse(String option, Supplier<Answers> parser) {
    try {
      return parser.get();
    } catch (IllegalArgumentException wrong) {
      throw new InputException(option + ": " + wrong.getMessage(), wrong);
    }
  }
}
