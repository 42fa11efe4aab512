package io.spotwatch.match.decide;

import io.spotwatch.match.AreaFingerprint;
import io.spotwatch.match.TemplateKind;
import java.util.Arrays;
import java.util.Comparator;
import java.util.function.IntUnaryOperator;
import java.util.stream.IntStream;

/**
 * Tells a partial airing of a spot from its music alone, as when the station plays the song that
 * the spot uses as its bed. The two sound the same where the template has only music, so the
 * unheard part of the template decides.
 */
final class MusicBed {
  /** A voice takes up at least about a fifth of the part of a spot that has it. */
  private static final double VOICE_QUANTILE = 0.8;

  /** The quietest three steps in ten are a template's pauses, where only its bed plays. */
  private static final double PAUSE_QUANTILE = 0.3;

  /** A syllable's level falls within about this, and its features linger as long. */
  private static final int SYLLABLE_STEPS = 3;

  private static final int DEEPEST_FALL_DB = 20;

  private MusicBed() {}

  static boolean isAllThatAired(Candidate candidate, Parameters parameters) {
    if (candidate.template().kind() == TemplateKind.MUSIC || candidate.isComplete()) {
      return false;
    }
    TrackCells cells =
        candidate.passages().stream()
            .max(Comparator.comparingInt(Passage::steps))
            .orElseThrow()
            .cells();
    AreaFingerprint print = cells.print();
    int[] heard = steps(candidate, cells, true);
    int[] unheard = steps(candidate, cells, false);
    if (heard.length == 0 || unheard.length == 0) {
      return false;
    }
    Parameters.Song song = parameters.song();
    double heardSpeech = speechLogOdds(print, heard);
    double speechMissed = speechLogOdds(print, unheard) - heardSpeech;
    // How many more syllables the unheard part has than the heard one.
    double inTemplate = syllables(print::levelDb, unheard) - syllables(print::levelDb, heard);
    double inStream =
        syllables(cells::streamLevelDb, unheard) - syllables(cells::streamLevelDb, heard);

    double pauses = pauseAgreement(candidate.path(), cells, unheard);
    boolean bedWentOnAlone =
        pauses + Math.min(pauses, song.syllableWeight() * (inTemplate - inStream))
            > song.bedAlone();
    // An ad that lacks only its closing words had a voice that stopped. A song never had one.
    boolean heardNoVoice = inTemplate + inStream + song.speechWeight() * speechMissed > 0;
    // A song repeats its sections, and may go on differently from the template's bed.
    boolean isClearlyMusic =
        heardSpeech < song.musicLogOdds()
            && speechMissed > song.voiceLogOdds() * (1 - Math.max(0, pauses));
    // A donut, the ad's instrumental opening and close around new content, is still the ad.
    boolean isDonut =
        candidate.hasHead()
            && candidate.hasTail()
            && (pauses < song.bedAlone() / 4 || inStream > Math.abs(inTemplate) / 3);
    return (bedWentOnAlone && heardNoVoice) || (isClearlyMusic && !isDonut);
  }

  /** Whether a passage clearly has no speech. */
  static boolean isMusic(Passage passage, Parameters parameters) {
    int[] steps = IntStream.range(passage.from(), passage.to()).toArray();
    return speechLogOdds(passage.cells().print(), steps) < parameters.song().musicLogOdds();
  }

  private static int[] steps(Candidate candidate, TrackCells cells, boolean heard) {
    return IntStream.range(cells.from() + SYLLABLE_STEPS, cells.to())
        .filter(step -> candidate.wasHeard(step) == heard && !cells.print().isBlank(step))
        .toArray();
  }

  private static double speechLogOdds(AreaFingerprint print, int[] steps) {
    return quantile(
        Arrays.stream(steps).mapToDouble(print::speechLogOdds).toArray(), VOICE_QUANTILE);
  }

  /** A measure of syllabic modulation: the log of the mean fall in level over a syllable. */
  private static double syllables(IntUnaryOperator levelDb, int[] steps) {
    return Math.log(
        0.2
            + Arrays.stream(steps)
                .map(step -> levelDb.applyAsInt(step - SYLLABLE_STEPS) - levelDb.applyAsInt(step))
                .map(fall -> Math.max(0, Math.min(DEEPEST_FALL_DB, fall)))
                .average()
                .orElseThrow());
  }

  /** How well the template's pauses among some steps agree, as a share of what the path gives. */
  private static double pauseAgreement(PathModel path, TrackCells cells, int[] steps) {
    double[] peaks =
        Arrays.stream(steps)
            .mapToDouble(
                step ->
                    IntStream.rangeClosed(step - SYLLABLE_STEPS, step)
                        .map(cells.print()::levelDb)
                        .max()
                        .orElseThrow())
            .toArray();
    double quiet = quantile(peaks, PAUSE_QUANTILE);
    StepSums sums = new StepSums();
    double found = 0;
    double expected = 1;
    for (int i = 0; i < steps.length; i++) {
      if (peaks[i] <= quiet) {
        path.weigh(cells, steps[i], sums);
        found += Arrays.stream(sums.found).sum();
        expected += Arrays.stream(sums.expected).sum();
      }
    }
    // Less half a standard error, or a weak path would seem to carry a bed that is not there.
    return (found - Math.sqrt(expected) / 2) / expected;
  }

  private static double quantile(double[] values, double share) {
    return Arrays.stream(values)
        .sorted()
        .skip((long) (share * values.length))
        .findFirst()
        .orElseThrow();
  }
}
