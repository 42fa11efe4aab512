package io.spotwatch.app.cli;

import io.spotwatch.app.cli.support.LibraryOption;
import io.spotwatch.app.cli.support.RowFormat;
import io.spotwatch.app.cli.support.Terminal;
import io.spotwatch.archive.similar.Relatives;
import io.spotwatch.audio.ffmpeg.Ffmpeg;
import io.spotwatch.audit.report.format.Table;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.library.Master;
import io.spotwatch.match.library.TemplateFolder;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(
    name = "similar",
    header = "Ranks the library by resemblance to a clip.",
    description = {
      "Answers \"is this a new version of something we have?\", best first.",
      "chroma compares harmony, for a jingle or bed that was re-recorded, re-orchestrated or changed in tempo.",
      "compression compares the kind of sound, for material with no melody."
    },
    sortOptions = false)
final class SimilarCommand implements Callable<Integer> {
  @Parameters(paramLabel = "CLIP", description = "The audio to compare.")
  private Path clip;

  @Mixin private LibraryOption libraryOption;

  @Option(names = "--method", paramLabel = "chroma|compression", description = "Default: chroma.")
  private Relatives.Method method = Relatives.Method.CHROMA;

  @Option(
      names = "--top",
      paramLabel = "K",
      description = "How many to show. Default: 10, or with --min-similarity, all.")
  private @Nullable Integer top;

  @Option(
      names = "--min-similarity",
      paramLabel = "S",
      description = "Only those at least this alike, from 0 to 1.")
  private @Nullable Double leastSimilarity;

  @Option(names = "--format", paramLabel = "table|jsonl|csv", description = "Default: table.")
  private RowFormat format = RowFormat.TABLE;

  @Override
  public Integer call() throws IOException {
    if ((top != null && top < 1)
        || (leastSimilarity != null && !(leastSimilarity >= 0 && leastSimilarity <= 1))) {
      throw new InputException("--top must be at least 1, and --min-similarity from 0 to 1");
    }
    Ffmpeg ffmpeg = new Ffmpeg(null);
    short[] samples = Master.read(clip, ffmpeg).samples();
    TemplateFolder folder = libraryOption.folder();
    Library library = folder.load();
    library.problems().forEach(Terminal::complain);
    library.requireTemplates(folder.path());
    int count = top != null ? top : leastSimilarity != null ? Integer.MAX_VALUE : 10;
    try (Table table = format.open(List.of("templateId", "similarity"))) {
      for (Relatives.Relative relative :
          Relatives.of(library, ffmpeg, LibraryOption.CACHE)
              .to(samples, method, count, Objects.requireNonNullElse(leastSimilarity, 0.0))) {
        table.row(List.of(relative.templateId(), Json.round(relative.similarity())));
      }
    }
    return ExitStatus.DONE;
  }
}
