package io.spotwatch.monitor.inspect;

import io.spotwatch.audio.Samples;
import io.spotwatch.audio.ffmpeg.LoudnessMeter;
import io.spotwatch.base.event.Detection;
import io.spotwatch.base.event.Evidence;
import io.spotwatch.base.event.Json;
import io.spotwatch.base.event.Loudness;
import io.spotwatch.base.event.LoudnessStandard;
import io.spotwatch.base.event.Pictures;
import io.spotwatch.base.io.Digests;
import io.spotwatch.base.io.Folders;
import io.spotwatch.base.io.InputException;
import io.spotwatch.match.Airing;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.Template;
import io.spotwatch.match.library.Library;
import io.spotwatch.match.pictures.Filmstrip;
import io.spotwatch.match.pictures.VersionChoice;
import io.spotwatch.monitor.evidence.ClipEncoder;
import io.spotwatch.monitor.evidence.EvidenceSettings;
import io.spotwatch.monitor.evidence.EvidenceTask;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import java.util.UUID;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Carries out one inspection. Whatever goes wrong with the pictures is only noted in the detection.
 */
final class Examination {
  private static final Logger LOG = LoggerFactory.getLogger(Examination.class);

  /**
   * Where in what was heard the stills are taken. The last is near the end, where the brand is
   * shown.
   */
  private static final double[] STILL_SHARES = {0.2, 0.55, 0.93};

  private static final int MAX_MASTERS_OF_A_STILL = 4;

  /**
   * An edge is known only to a few hundredths of a second, and the neighbour's peak is not this
   * ad's.
   */
  private static final long EDGE_SAMPLES = Samples.ofSeconds(0.04);

  private static final double QUIETEST_DB = -99;

  private final Inspection inspection;
  private final Inspection.Subject subject;
  private final Library library;
  private final Versions versions;
  private final MasterPictures masters;
  private final AirFootage footage;

  /** By their digests. */
  private final Map<String, byte[]> contents = new HashMap<>();

  private Airing airing;
  private Detection detection;

  Examination(
      Inspection inspection, Versions versions, MasterPictures masters, AirFootage footage) {
    this.inspection = inspection;
    this.versions = versions;
    this.masters = masters;
    this.footage = footage;
    subject = inspection.subject;
    library = subject.library();
    airing = subject.airing();
    detection = subject.describe().apply(airing);
  }

  /** A file that it gives is in {@code scratch}. */
  Inspection.Result run(EvidenceSettings kept, Path scratch) {
    List<Library.Entry> twins =
        inspection.looksAtPictures ? Versions.of(library, airing.template()) : List.of();
    List<Double> differsAt = twins.isEmpty() ? List.of() : chooseAmong(twins);
    if (subject.standard() != null) {
      note(detection.pictures(), measure(subject.standard()));
    }
    ClipEncoder.Clip clip =
        inspection.looksAtPictures
                && subject.clip() != null
                && subject.clip().outcome() instanceof EvidenceTask.Encoded encoded
            ? encoded.clip()
            : null;
    if (clip == null || !(kept.stills() || kept.video())) {
      return new Inspection.Result(detection, null, null, false);
    }
    List<Evidence.Still> stills = kept.stills() ? stills(twins, differsAt) : List.of();
    Evidence evidence =
        clip.evidence()
            .withPictures(stills, kept.video() ? video(Samples.of(kept.padding()), scratch) : null);
    Pictures before = detection.pictures();
    if (before == null || !before.seen()) {
      Pictures seen = new Pictures(true, List.of(), before == null ? null : before.reason());
      note(footage.whyUnseen().map(Pictures::none).orElse(seen), detection.loudness());
    }
    Path file = scratch.resolve(UUID.randomUUID() + ".clip");
    try {
      return new Inspection.Result(
          detection,
          evidence.pictures().isEmpty() ? null : join(clip, evidence, file),
          null,
          false);
    } catch (IOException failure) {
      boolean unused = file.toFile().delete();
      return new Inspection.Result(detection, null, InputException.describe(failure), false);
    }
  }

  /** Returns moments of the template at which the versions differ. */
  private List<Double> chooseAmong(List<Library.Entry> twins) {
    VersionChoice choice;
    try {
      choice = versions.choose(twins, as(twins.get(0).template()), footage);
    } catch (IOException failure) {
      note(new Pictures(false, List.of(), InputException.explain(failure)), null);
      return List.of();
    }
    if (choice.outcome() == VersionChoice.Outcome.CHOSEN) {
      boolean isKept =
          IntStream.range(0, twins.size())
              .anyMatch(
                  i ->
                      !choice.ruledOut().contains(i)
                          && twins.get(i).template().isSameAd(airing.template()));
      airing = isKept ? airing : as(twins.get(choice.version()).template());
      detection = subject.describe().apply(airing);
    }
    String reason =
        switch (choice.outcome()) {
          case CHOSEN -> null;
          case ALIKE -> "the masters show no difference in what aired";
          case UNCLEAR -> "they are covered or unclear where the versions differ";
          case NONE_FITS -> "they fit none of the versions";
        };
    note(
        footage
            .whyUnseen()
            .filter(why -> choice.outcome() != VersionChoice.Outcome.ALIKE)
            .map(Pictures::none)
            .orElse(
                new Pictures(
                    true,
                    choice.ruledOut().stream().map(i -> twins.get(i).template().id()).toList(),
                    reason)),
        null);
    double leadSeconds = Catalog.leadSeconds(twins.get(0).template(), airing.template());
    return choice.frames().stream().map(frame -> Filmstrip.secondsOf(frame) + leadSeconds).toList();
  }

  private Airing as(Template version) {
    return version.isSameAd(subject.airing().template())
        ? subject.airing()
        : subject.airing().of(version);
  }

  private Loudness measure(LoudnessStandard standard) {
    try {
      LoudnessMeter.Reading reading =
          footage.loudness(airing.startSample() + EDGE_SAMPLES, airing.endSample() - EDGE_SAMPLES);
      return standard.judge(
          Math.max(QUIETEST_DB, reading.integratedLufs()),
          Math.max(QUIETEST_DB, reading.truePeakDbtp()));
    } catch (IOException failure) {
      return standard.unmeasured(InputException.explain(failure));
    }
  }

  private List<Evidence.Still> stills(List<Library.Entry> twins, List<Double> differsAt) {
    List<Library.Entry> own =
        library
            .find(airing.template().id())
            .filter(entry -> entry.hasPictures() && entry.template().isSameAd(airing.template()))
            .stream()
            .toList();
    Map<Double, List<Library.Entry>> moments = new TreeMap<>();
    for (double share : STILL_SHARES) {
      // On the filmstrip's grid, so that the masters' stills are few, and are made once.
      moments.put(
          Filmstrip.secondsOf(
              (int)
                  (Filmstrip.FRAMES_PER_SECOND
                      * (airing.heard().fromSeconds() + share * airing.heard().seconds()))),
          own);
    }
    differsAt.forEach(
        seconds ->
            moments.put(
                seconds,
                Stream.concat(own.stream(), twins.stream())
                    .distinct()
                    .limit(MAX_MASTERS_OF_A_STILL)
                    .toList()));
    List<Evidence.Still> stills = new ArrayList<>();
    moments.forEach(
        (seconds, shown) -> {
          long position = airing.sampleAt(seconds);
          if (airing.includes(seconds, 0)) {
            footage
                .still(position)
                .ifPresent(
                    jpeg ->
                        stills.add(
                            new Evidence.Still(
                                Json.round(seconds),
                                keep(Evidence.JPEG, jpeg, position, 0),
                                stillsOf(shown, seconds))));
          }
        });
    return stills;
  }

  private Map<String, Evidence> stillsOf(List<Library.Entry> shown, double seconds) {
    Map<String, Evidence> stills = new HashMap<>();
    for (Library.Entry master : shown) {
      try {
        byte[] jpeg =
            masters.still(
                master, seconds + Catalog.leadSeconds(airing.template(), master.template()));
        if (jpeg.length > 0) {
          stills.put(master.template().id(), keep(Evidence.JPEG, jpeg, null, 0));
        }
      } catch (IOException failure) {
        LOG.warn("A still goes without {}", failure.getMessage());
      }
    }
    return stills;
  }

  private @Nullable Evidence video(long paddingSamples, Path scratch) {
    long from =
        Math.max(
            Math.max(subject.earliestSample(), subject.feed().origin().firstPosition()),
            airing.startSample() - paddingSamples);
    long to = Math.min(subject.feed().ring().position(), airing.endSample() + paddingSamples);
    Path file = scratch.resolve(UUID.randomUUID() + ".mp4");
    try {
      footage.writeVideo(from, to, file);
      return keep(Evidence.MP4, Files.readAllBytes(file), from, to - from);
    } catch (IOException failure) {
      if (footage.whyUnseen().isEmpty()) {
        LOG.warn(
            "{} goes without its video: {}",
            detection.templateId(),
            InputException.explain(failure));
      }
      return null;
    } finally {
      boolean unused = file.toFile().delete();
    }
  }

  private Evidence keep(String mediaType, byte[] content, @Nullable Long position, long samples) {
    Evidence file =
        Evidence.of(
            mediaType,
            content.length,
            Digests.of(content),
            position == null ? null : subject.feed().timeline().timeAt(position),
            Json.round(Samples.toSeconds(samples)));
    contents.put(file.sha256(), content);
    return file;
  }

  private ClipEncoder.Clip join(ClipEncoder.Clip clip, Evidence evidence, Path file)
      throws IOException {
    try (OutputStream out = Files.newOutputStream(file)) {
      Files.copy(clip.file(), out);
      for (Evidence picture : evidence.pictures()) {
        out.write(Objects.requireNonNull(contents.get(picture.sha256())));
      }
    }
    Folders.sync(file);
    return new ClipEncoder.Clip(file, evidence);
  }

  private void note(@Nullable Pictures pictures, @Nullable Loudness loudness) {
    detection =
        detection.inspected(
            pictures != null && !pictures.ruledOut().containsAll(detection.alternatives())
                ? pictures.orBecause(
                    "another ad that it may be is no video, or looks the same in what was seen")
                : pictures,
            loudness);
    inspection.found(detection);
  }
}
