package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.ConfigOption;
import io.spotwatch.app.cli.support.Progress;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.app.config.ChannelConfig;
import io.spotwatch.app.config.Config;
import io.spotwatch.app.daemon.SiteChannels;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.decode.AudioFile;
import io.spotwatch.audio.decode.Piece;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.audit.report.format.TextTable;
import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.Messages;
import io.spotwatch.base.time.Clock;
import io.spotwatch.ingest.file.FileSettings;
import io.spotwatch.ingest.logger.FolderListing;
import io.spotwatch.kafka.client.KafkaSettings;
import io.spotwatch.kafka.client.PropertyCheck;
import io.spotwatch.match.Airing;
import io.spotwatch.match.engine.SharedAudio;
import io.spotwatch.match.library.Excerpt;
import io.spotwatch.match.library.Library;
import java.io.IOException;
import java.io.Writer;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import java.util.concurrent.atomic.DoubleAdder;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;

@Command(
    name = "check",
    header = "Checks a configuration and its templates.",
    description =
        "Loads both as the daemon would, without connecting to anything, and lists what was cut from masters and which ads share audio.")
final class CheckCommand implements Callable<Integer> {
  @Mixin private ConfigOption configOption;

  @Override
  public Integer call() throws IOException {
    Config config = configOption.load();
    List<String> kafkaProblems = checkKafka(config);
    if (config.templates() == null && config.kafka() != null) {
      String use =
          config.fleet().followTemplates()
              ? "its templates come from the topic"
              : "with no templates, it suits `capture` only";
      System.out.println(config.file() + ": " + config.channels().size() + " channels; " + use);
      kafkaProblems.forEach(Terminal::complain);
      return kafkaProblems.isEmpty() ? ExitStatus.DONE : ExitStatus.BAD_INPUT;
    }
    Library library = config.templateFolder().forChannels(SiteChannels.saved(config)).load();
    Ffmpeg ffmpeg = new Ffmpeg(config.ffmpeg());
    List<String> problems = new ArrayList<>(kafkaProblems);
    problems.addAll(library.problems());
    for (ChannelConfig channel : config.channels()) {
      checkFiles(channel, ffmpeg)
          .forEach(problem -> problems.add("channel " + channel.id() + ": " + problem));
    }
    Writer out = Terminal.results();
    double minutes =
        library.entries().stream().mapToDouble(entry -> entry.template().seconds()).sum() / 60;
    out.write(
        String.format(
            Locale.ROOT,
            "%s: %s, %s (%.1f min), %s%n",
            config.file(),
            Messages.count(config.channels().size(), "channel"),
            Messages.count(library.entries().size(), "template"),
            minutes,
            Messages.count(problems.size(), "problem")));
    out.flush();
    problems.forEach(Terminal::complain);
    printCuts(library, out);
    printShared(sharedAudio(library, ffmpeg), out);
    return problems.isEmpty() ? ExitStatus.DONE : ExitStatus.BAD_INPUT;
  }

  private static List<String> checkFiles(ChannelConfig channel, Ffmpeg ffmpeg) {
    if (channel.origin() instanceof ChannelConfig.Folder logged) {
      try {
        return Messages.abridged(
            new FolderListing(channel.id(), logged.folder(), ffmpeg, Clock.SYSTEM)
                .list()
                .problems());
      } catch (IOException failure) {
        return List.of(logged.folder().path() + ": " + InputException.explain(failure));
      }
    }
    if (channel.origin() instanceof ChannelConfig.Recording recording) {
      FileSettings settings = recording.file();
      try (AudioFile file =
          AudioFile.open(settings.path(), settings.playback().file(), ffmpeg, warning -> {})) {
        Piece unused = file.next();
      } catch (InputException unreadable) {
        return List.of(String.valueOf(unreadable.getMessage()));
      }
    }
    return List.of();
  }

  /** Prints the warnings, and returns the problems. */
  private static List<String> checkKafka(Config config) {
    KafkaSettings kafka = config.kafka();
    if (kafka == null) {
      return List.of();
    }
    String place = config.file() + ": kafka.properties: ";
    PropertyCheck.warnings(kafka).forEach(warning -> Terminal.complain(place + warning));
    return PropertyCheck.unreadableFiles(kafka).stream().map(place::concat).toList();
  }

  private static List<SharedAudio> sharedAudio(Library library, Ffmpeg ffmpeg) {
    DoubleAdder done = new DoubleAdder();
    try (Progress unused =
        new Progress(
            "Comparing",
            () -> library.entries().stream().mapToDouble(entry -> entry.template().seconds()).sum(),
            done::sum)) {
      return library.entries().parallelStream()
          .flatMap(
              entry -> {
                done.add(entry.template().seconds());
                return SharedAudio.findLater(
                    library.catalog(), entry.template(), entry.audio(ffmpeg))
                    .stream();
              })
          .sorted(Comparator.comparing(SharedAudio::extent))
          .toList();
    }
  }

  private static void printCuts(Library library, Writer out) throws IOException {
    List<Library.Entry> noted =
        library.entries().stream().filter(entry -> !entry.excerpt().findings().isEmpty()).toList();
    if (noted.isEmpty()) {
      return;
    }
    out.write(
        "\nMasters that hold more than the ad. trimStart and trimEnd in templates.csv override this.\n\n");
    try (Table table = new TextTable(out, List.of("AD", "USED", "NOTE"))) {
      for (Library.Entry entry : noted) {
        Excerpt excerpt = entry.excerpt();
        String used =
            span(
                new Airing.Part(
                    Samples.toSeconds(excerpt.fromSample()),
                    Samples.toSeconds(excerpt.toSample())));
        for (String note : excerpt.notes()) {
          table.row(List.of(entry.template().id(), used, note));
        }
      }
    }
    out.write("\n");
  }

  private static void printShared(List<SharedAudio> shared, Writer out) throws IOException {
    if (shared.isEmpty()) {
      out.write("No ads share audio.\n");
      out.flush();
      return;
    }
    out.write(
        "\nAds that share audio. If only a shared part airs, one detection names the others as alternatives.\n\n");
    try (Table table = new TextTable(out, List.of("AD", "AT", "OTHER AD", "AT", "SHARED"))) {
      for (SharedAudio pair : shared) {
        table.row(
            List.of(
                pair.id(),
                span(pair.part()),
                pair.otherId(),
                span(pair.otherPart()),
                pair.extent().toString()));
      }
    }
  }

  private static String span(Airing.Part part) {
    return String.format(Locale.ROOT, "%.1f-%.1f s", part.fromSeconds(), part.toSeconds());
  }
}
