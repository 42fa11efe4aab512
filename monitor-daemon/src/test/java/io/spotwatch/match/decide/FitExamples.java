package io.spotwatch.match.decide;

import io.spotwatch.audio.Samples;
import io.spotwatch.base.event.Json;
import io.spotwatch.bench.Corpus;
import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatcherSettings;
import io.spotwatch.match.Profile;
import io.spotwatch.match.Steps;
import io.spotwatch.match.engine.Matcher;
import io.spotwatch.match.feature.Spectrum;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Collections;
import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Airs the broadcasts that bench/examples.py made, and writes the measures of each candidate beside
 * the findings that are true of it. The truth takes the judge's place, so the result does not
 * depend on earlier weights. Arguments: the libraries' folders.
 */
public final class FitExamples implements Judge {
  private static final double IN_STEP_SECONDS = 0.09;
  private static final double FEWEST_WORDS_SECONDS = 1;

  record Stretch(double origin, double from, double to) {}

  record Aired(
      String templateId,
      double start,
      double end,
      boolean isWhole,
      List<Stretch> stretches,
      @Nullable Double bedOrigin) {}

  record Broadcast(Profile profile, double speed, double clipSeconds, List<Aired> airings) {}

  record Truth(Map<String, List<double[]>> words, Map<String, Broadcast> broadcasts) {}

  private final Truth truth;
  private final String name;
  private final Broadcast broadcast;
  private final Set<String> rows = new LinkedHashSet<>();
  private double clipStart;

  private FitExamples(Truth truth, String name) {
    this.truth = truth;
    this.name = name;
    broadcast = truth.broadcasts.get(name);
  }

  public static void main(String[] arguments) throws IOException {
    for (String folder : arguments) {
      Corpus corpus = new Corpus(Path.of(folder));
      Truth truth = Json.read(Files.readString(Path.of(folder, "truth.json")), Truth.class);
      Catalog catalog = corpus.catalog();
      String header =
          Stream.of(Measure.values())
              .map(Measure::name)
              .collect(
                  Collectors.joining(
                      ",", "broadcast,start,end,templateId,on,isSnippet,findings,", ""));
      Stream<String> rows =
          truth.broadcasts.keySet().stream().toList().parallelStream()
              .flatMap(name -> new FitExamples(truth, name).air(catalog, corpus.broadcast(name)));
      Files.write(
          Path.of(folder, "examples.csv"),
          Stream.concat(Stream.of(header), rows.toList().stream()).toList());
    }
  }

  private Stream<String> air(Catalog catalog, short[] audio) {
    int length =
        broadcast.clipSeconds > 0 ? (int) Samples.ofSeconds(broadcast.clipSeconds) : audio.length;
    for (int from = 0; from + length <= audio.length; from += length) {
      clipStart = Samples.toSeconds(from);
      Matcher matcher = new Matcher(catalog, broadcast.profile, 0, airing -> {}, this);
      matcher.accept(Arrays.copyOfRange(audio, from, from + length), length);
      matcher.conclude();
    }
    return rows.stream();
  }

  @Override
  public Odds odds(Candidate candidate, double[] measures) {
    double start = clipStart + candidate.fromFrame() / Spectrum.FRAMES_PER_SECOND;
    double end = clipStart + candidate.toFrame() / Spectrum.FRAMES_PER_SECOND;
    double middle = (start + end) / 2 * broadcast.speed;
    Optional<Aired> under =
        broadcast.airings.stream()
            .filter(aired -> aired.start < middle && middle < aired.end)
            .findFirst();
    Set<Finding> findings =
        findings(
            candidate, under.filter(aired -> aired.templateId.equals(candidate.template().id())));
    rows.add(
        String.format(
                Locale.ROOT,
                "%s,%.2f,%.2f,%s,%s,%s,%s,",
                name,
                start,
                end,
                candidate.template().id(),
                under.map(Aired::templateId).orElse(""),
                isSnippet(candidate),
                findings.stream().map(Finding::name).collect(Collectors.joining(" ")))
            + Arrays.stream(measures)
                .mapToObj(value -> Float.toString((float) value))
                .collect(Collectors.joining(",")));
    Finding said = Collections.max(findings);
    // The judge will let some others through, and so must have seen them at a verdict too.
    boolean isLetThrough = candidate.first().track().window() % 2 == 0;
    return new Odds(
        said == Finding.OTHER && !isLetThrough ? 1 : 0,
        said == Finding.MUSIC || (said == Finding.OTHER && isLetThrough) ? 1 : 0,
        said == Finding.PART ? 1 : 0,
        said == Finding.WHOLE ? 1 : 0);
  }

  /** Where the truth cannot say, there are several. */
  private Set<Finding> findings(Candidate candidate, Optional<Aired> under) {
    List<double[]> words = truth.words.get(candidate.template().id());
    int steps = 0;
    int wordless = 0;
    int ownWords = 0;
    int music = 0;
    Aired own = null;
    for (Passage passage : candidate.passages()) {
      for (int step = passage.from(); step < passage.to(); step++, steps++) {
        double at = step / Steps.PER_SECOND;
        double origin =
            (clipStart + passage.track().frameOf(step) / Spectrum.FRAMES_PER_SECOND)
                    * broadcast.speed
                - at;
        boolean isWord =
            words.isEmpty() || words.stream().anyMatch(span -> span[0] <= at && at < span[1]);
        wordless += words.isEmpty() || !isWord ? 1 : 0;
        for (Aired aired : broadcast.airings) {
          if (aired.templateId.equals(candidate.template().id())) {
            boolean isOwn =
                aired.stretches.stream()
                    .anyMatch(
                        one ->
                            Math.abs(one.origin - origin) < IN_STEP_SECONDS
                                && one.from <= at
                                && at < one.to);
            boolean isBed =
                aired.bedOrigin != null && Math.abs(aired.bedOrigin - origin) < IN_STEP_SECONDS;
            ownWords += isOwn && isWord ? 1 : 0;
            music += (isOwn || isBed) && !isWord ? 1 : 0;
            own = isOwn ? aired : own;
          }
        }
      }
    }
    TrackCells cells = candidate.longest().cells();
    boolean isAllThere =
        candidate.isComplete()
            || (cells.from() == cells.print().firstSound()
                && cells.to() == cells.print().endOfSound());
    Set<Finding> airing =
        EnumSet.of(own != null && own.isWhole && isAllThere ? Finding.WHOLE : Finding.PART);
    if (own != null && own.stretches.size() > 1 && own.isWhole && !candidate.isComplete()) {
      // One side of a stutter shows nothing of the other.
      airing.add(Finding.PART);
    }
    boolean hasWords = ownWords >= Math.min(Steps.of(FEWEST_WORDS_SECONDS), steps / 2 + 1);
    if (hasWords || 3 * (ownWords + music) > 2 * steps) {
      boolean isSnippet = isSnippet(candidate);
      if (!hasWords && ownWords < Steps.of(0.2) && !isSnippet) {
        return EnumSet.of(Finding.MUSIC);
      }
      if (!hasWords || isSnippet) {
        airing.add(Finding.MUSIC);
      }
      return airing;
    } else if (under.isPresent() && words.isEmpty()) {
      // Music repeats itself, so another place in it may be the very same sound.
      return EnumSet.of(Finding.OTHER, Finding.MUSIC, Finding.PART);
    }
    return !words.isEmpty() && 3 * wordless > steps
        ? EnumSet.of(Finding.OTHER, Finding.MUSIC)
        : EnumSet.of(Finding.OTHER);
  }

  /** Too short a part is never reported, so it only matters whether it is the ad's sound. */
  private static boolean isSnippet(Candidate candidate) {
    return !candidate.isComplete()
        && candidate.heardSteps() < Steps.of(MatcherSettings.DEFAULT.minAirtime());
  }
}
