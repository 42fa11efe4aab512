package io.spotwatch.web;

import com.fasterxml.jackson.annotation.JsonAnySetter;
import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.spotwatch.archive.Archive;
import io.spotwatch.audio.Samples;
import io.spotwatch.audio.Wav;
import io.spotwatch.audit.report.ReportSettings;
import io.spotwatch.base.time.Dates;
import io.spotwatch.base.time.Periods;
import io.spotwatch.match.library.Master;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import org.jspecify.annotations.Nullable;

/**
 * Listening to the archive, and making a template of a stretch of it.
 *
 * @param archive null when none is kept
 */
public record ArchiveRoutes(
    @Nullable Archive archive, TemplateRoutes templates, ReportSettings report, Path spool)
    implements Routes {
  record Clip(
      String id,
      String from,
      String to,
      @Nullable Boolean replace,
      @JsonAnySetter Map<String, String> details) {}

  @Override
  public List<Route> routes() {
    return List.of(
        Route.get(
                "/channels/{id}/audio",
                "getArchivedAudio",
                "Up to 15 minutes of the archive, as WAV.")
            .takes(Parameter.FROM, Parameter.TO, Parameter.ZONE)
            .sends(Route.Form.AUDIO, this::play),
        Route.post(
                "/channels/{id}/clips", "saveClip", "Saves a stretch of the archive as a template.")
            .takes(Parameter.ZONE)
            .creates()
            .answers(Clip.class, TemplateRoutes.TemplateView.class, this::saveClip));
  }

  private void play(Context request) throws IOException {
    AudioResponse.send(
        request,
        "audio/wav",
        stretch(request, Parameter.FROM.in(request), Parameter.TO.in(request)));
  }

  private TemplateRoutes.TemplateView saveClip(Context request, Clip clip)
      throws IOException, InterruptedException {
    templates.requireEditor();
    AudioResponse.Content wav =
        stretch(request, Parameter.FROM.parse(clip.from), Parameter.TO.parse(clip.to));
    Path file = Files.createDirectories(spool).resolve(UUID.randomUUID() + ".wav");
    try (Upload saved = new Upload("the stretch.wav", file, Map.of())) {
      try (OutputStream out = Files.newOutputStream(file)) {
        wav.write(0, wav.length(), out);
      }
      return templates.add(
          request, saved, new TemplateRoutes.NewTemplate(clip.id, clip.replace, clip.details));
    }
  }

  private AudioResponse.Content stretch(
      Context request, Dates.@Nullable Stamp from, Dates.@Nullable Stamp to) {
    if (archive == null) {
      throw new HttpResponseException(
          404, "This daemon keeps no archive; add an archive section to its configuration");
    }
    String channel = request.pathParam("id");
    Periods.Period period =
        Parameter.period(from, to, Master.LONGEST, Parameter.settings(request, report));
    if (archive.held(channel, period.from(), period.to()).isEmpty()) {
      throw new HttpResponseException(404, "The archive has no audio of this channel at that time");
    }
    return new ArchivedWav(archive, channel, period);
  }

  /** A WAV file of which only the part asked for is decoded, a piece at a time. */
  private record ArchivedWav(Archive archive, String channel, Periods.Period period)
      implements AudioResponse.Content {
    private static final int HEADER_BYTES = 44;
    private static final int BYTES_PER_SECOND = 2 * Samples.RATE;
    private static final int PIECE_SECONDS = 30;

    @Override
    public long length() {
      return HEADER_BYTES + 2 * Samples.of(period.length());
    }

    @Override
    public void write(long from, long to, OutputStream out) throws IOException {
      if (from < HEADER_BYTES) {
        out.write(
            Wav.header(Samples.FORMAT, length() - HEADER_BYTES),
            (int) from,
            (int) (Math.min(to, HEADER_BYTES) - from));
      }
      long end = to - HEADER_BYTES;
      for (long at = Math.max(0, from - HEADER_BYTES); at < end; ) {
        long second = at / BYTES_PER_SECOND;
        long seconds = Math.min(PIECE_SECONDS, (end - 1) / BYTES_PER_SECOND + 1 - second);
        short[] samples =
            archive.audio(
                channel,
                period.from().plusSeconds(second),
                period.from().plusSeconds(second + seconds));
        int skipped = (int) (at % BYTES_PER_SECOND);
        int count = (int) Math.min(end - at, 2L * samples.length - skipped);
        out.write(Samples.toBytes(samples, 0, samples.length), skipped, count);
        at += count;
      }
    }
  }
}
