package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.LibraryOption;
import io.spotwatch.app.cli.support.Logging;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.config.Config;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.time.Clock;
import io.spotwatch.kafka.fleet.TemplatePublisher;
import io.spotwatch.match.Flight;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.LibraryEditor;
import io.spotwatch.match.library.LiveLibrary;
import io.spotwatch.match.library.TemplateFolder;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "templates",
    header = "Manages the library of ads.",
    description =
        "A running daemon takes up these changes within seconds, as it does any change to the folder.",
    subcommands = {
      TemplatesCommand.Listing.class,
      TemplatesCommand.Add.class,
      TemplatesCommand.Remove.class,
      TemplatesCommand.Restore.class,
      TemplatesCommand.Publish.class
    })
final class TemplatesCommand {
  private TemplatesCommand() {}

  private static LibraryEditor editor(LibraryOption library) {
    Logging.showOnly(null);
    return new LibraryEditor(new LiveLibrary(library.folder()).load());
  }

  @Command(
      name = "list",
      header = "Lists the templates, and the files that cannot be loaded.",
      description = "Reads the folder as the daemon does.")
  static final class Listing implements Callable<Integer> {
    private static final List<String> HEADERS =
        List.of(
            "id",
            "seconds",
            "kind",
            "advertiser",
            "campaign",
            "title",
            "activeFrom",
            "activeTo",
            "channels",
            "file");

    @Mixin private LibraryOption libraryOption;

    @Option(names = "--format", paramLabel = "table|jsonl|csv", description = "Default: table.")
    private RowFormat format = RowFormat.TABLE;

    @Override
    public Integer call() throws IOException {
      TemplateFolder folder = libraryOption.folder();
      Library library = folder.load();
      try (Table table = format.open(HEADERS)) {
        for (Library.Entry entry : library.entries()) {
          List<@Nullable Object> cells =
              new ArrayList<>(
                  List.of(entry.template().id(), Json.round(entry.template().seconds())));
          Map<String, String> details = entry.details();
          Flight flight = entry.template().flight();
          // The moments are listed, wherever a zone makes them known.
          Optional.ofNullable(flight.from())
              .ifPresent(at -> details.put("activeFrom", at.toString()));
          Optional.ofNullable(flight.until())
              .ifPresent(at -> details.put("activeTo", at.toString()));
          HEADERS.subList(2, 9).forEach(column -> cells.add(details.get(column)));
          cells.add(folder.path().relativize(entry.file()).toString());
          table.row(cells);
        }
      }
      library.problems().forEach(Terminal::complain);
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "add",
      header = "Checks files and copies them into the library.",
      description = "Details go to templates.csv.",
      sortOptions = false)
  static final class Add implements Callable<Integer> {
    @Mixin private LibraryOption libraryOption;

    @Parameters(paramLabel = "FILE", arity = "1..*", description = "Audio or video files.")
    private List<Path> files;

    @Option(
        names = "--id",
        paramLabel = "ID",
        description = "For one file. Default: its name less its extension.")
    private @Nullable String id;

    @Option(names = "--advertiser", paramLabel = "NAME", description = "Who the ad is for.")
    private @Nullable String advertiser;

    @Option(names = "--campaign", paramLabel = "NAME", description = "Its campaign.")
    private @Nullable String campaign;

    @Option(names = "--title", paramLabel = "TEXT", description = "Its title.")
    private @Nullable String title;

    @Option(
        names = "--kind",
        paramLabel = "spot|music",
        description = "music is looked for underneath speech.")
    private @Nullable String kind;

    @Option(
        names = "--active-from",
        paramLabel = "DATE",
        description = "The first day of its flight.")
    private @Nullable String activeFrom;

    @Option(names = "--active-to", paramLabel = "DATE", description = "The last day of its flight.")
    private @Nullable String activeTo;

    @Option(
        names = "--channels",
        paramLabel = "ID,...",
        description = "The only channels of its flight.")
    private @Nullable String channels;

    @Option(
        names = "--trim-start",
        paramLabel = "SECONDS",
        description = "Where in the file the ad begins. Default: after any tone, pips or slate.")
    private @Nullable String trimStart;

    @Option(
        names = "--trim-end",
        paramLabel = "SECONDS",
        description = "Where in the file the ad ends, counted from the file's beginning.")
    private @Nullable String trimEnd;

    @Option(names = "--replace", description = "Replaces a template that has the same id.")
    private boolean replace;

    @Override
    public Integer call() throws IOException {
      if (id != null && files.size() > 1) {
        throw new InputException(
            "--id names one template, but there are "
                + files.size()
                + " files; add them one by one");
      }
      List<@Nullable String> given =
          Arrays.asList(
              advertiser,
              campaign,
              title,
              kind,
              activeFrom,
              activeTo,
              channels,
              trimStart,
              trimEnd);
      Map<String, String> details = new LinkedHashMap<>();
      for (int i = 0; i < given.size(); i++) {
        String value = given.get(i);
        if (value != null) {
          details.put(LibraryEditor.DETAILS.get(i), value);
        }
      }
      Files.createDirectories(libraryOption.folder().path());
      LibraryEditor editor = editor(libraryOption);
      int status = ExitStatus.DONE;
      for (Path file : files) {
        try {
          String added = editor.add(file, file.toString(), id, details, replace);
          System.out.println("Added " + added);
          editor.notes(added).forEach(note -> System.out.println("  " + note));
        } catch (InputException bad) {
          Terminal.complain(
              bad.getMessage()
                  + (bad instanceof LibraryEditor.TakenIdException ? " with --replace" : ""));
          status = ExitStatus.BAD_INPUT;
        }
      }
      return status;
    }
  }

  @Command(
      name = "remove",
      header = "Takes templates out of the library.",
      description = "Their files go to the hidden folder .retired.")
  static final class Remove implements Callable<Integer> {
    @Mixin private LibraryOption libraryOption;

    @Parameters(paramLabel = "ID", arity = "1..*", description = "The templates' ids.")
    private List<String> ids;

    @Override
    public Integer call() throws IOException {
      LibraryEditor editor = editor(libraryOption);
      for (String id : ids) {
        editor.remove(id);
        System.out.println("Removed " + id);
      }
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "restore",
      header = "Brings back templates that were removed, with their details.")
  static final class Restore implements Callable<Integer> {
    @Mixin private LibraryOption libraryOption;

    @Parameters(paramLabel = "ID", arity = "1..*", description = "The templates' ids.")
    private List<String> ids;

    @Override
    public Integer call() throws IOException {
      LibraryEditor editor = editor(libraryOption);
      for (String id : ids) {
        editor.restore(id, Map.of());
        System.out.println("Restored " + id);
      }
      return ExitStatus.DONE;
    }
  }

  @Command(
      name = "publish",
      header = "Puts the library on the templates topic.",
      description =
          "Sends what is new or changed, and takes off what is gone. Daemons with kafka.followTemplates take it up. Needs --config.")
  static final class Publish implements Callable<Integer> {
    @Mixin private LibraryOption libraryOption;

    @Option(names = "--allow-empty", description = "Lets an empty folder remove every template.")
    private boolean allowEmpty;

    @Override
    public Integer call() throws IOException, InterruptedException {
      Config config = libraryOption.config();
      TemplateFolder folder = libraryOption.folder();
      Library library = folder.load();
      library.problems().forEach(Terminal::complain);
      if (library.entries().isEmpty() && !allowEmpty) {
        throw new InputException(
            folder.path()
                + ": there are no usable ads, so every host would be left with none; if that is meant, add --allow-empty");
      }
      TemplatePublisher.Outcome outcome =
          new TemplatePublisher(config.requireKafka(), new Ffmpeg(config.ffmpeg()), Clock.SYSTEM)
              .publish(library);
      System.out.println(
          outcome.published()
              + " published, "
              + outcome.removed()
              + " removed, "
              + outcome.unchanged()
              + " unchanged");
      return library.problems().isEmpty() ? ExitStatus.DONE : ExitStatus.BAD_INPUT;
    }
  }
}
