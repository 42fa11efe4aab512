package io.spotwatch.match.decide;

import io.spotwatch.match.Steps;
import io.spotwatch.match.TemplateKind;
import java.util.Arrays;
import java.util.OptionalDouble;
import java.util.function.ToDoubleFunction;

/** What the {@link Judge} is told of a candidate. After any change here, fit it again. */
public enum Measure {
  // How far it is beyond chance, and how many tries chance has had.
  SIGMAS(of -> logOf(of.candidate().sigmas())),
  PEAK_SIGMAS(of -> logOf(of.peakSigmas().orElse(0))),
  IN_CLIP(of -> flag(of.isClip())),
  STEADINESS(of -> of.heard().steadiness()),
  STREAM_STEADINESS(of -> of.heard().streamSteadiness()),

  // Its course.
  IS_MUSIC(of -> flag(of.candidate().template().kind() == TemplateKind.MUSIC)),
  COMPLETE(of -> flag(of.candidate().isComplete())),
  LENGTH(of -> logSeconds(of.heard().count())),
  FILL(
      of -> of.candidate().heardFrames() / (of.candidate().toFrame() - of.candidate().fromFrame())),

  // Whether what was heard is the voice, the very take, or only the bed.
  LEAD_AGREEMENT(of -> of.candidate().path().leadAgreement()),
  QUIET_AGREEMENT(of -> of.candidate().path().agreement(TrackCells.QUIET)),
  LEAD_SHORTFALL(of -> Math.tanh(of.candidate().path().leadShortfallSigmas() / 8)),
  FLEETING_AGREEMENT(of -> of.heard().fleeting().agreement()),
  SPEECH(of -> of.heard().speechLogOdds()),
  SPOKEN_SIGMAS(of -> logOf(of.heard().spoken().sigmas())),
  SPOKEN_RATIO(of -> logOf(of.heard().spokenCells()) - logOf(of.doubted().spokenCells())),
  LEVEL_CORRELATION(of -> of.heard().levels().correlation()),
  LEVEL_RANGE(of -> of.heard().levels().rangeChange()),

  // Whether the rest was absent or only masked, and whether it held the words.
  DOUBTED_LENGTH(of -> logSeconds(of.doubted().count())),
  DOUBTED_IN_STREAM(of -> of.doubted().inStream()),
  DOUBTED_SHARE(of -> of.doubted().share()),
  DOUBTED_SIGMAS(of -> logOf(of.doubted().sigmas())),
  DOUBTED_SPEECH(of -> of.doubted().speechLogOdds() - of.heard().speechLogOdds()),
  DOUBTED_LEAD_DENSITY(of -> of.doubted().leadDensity() - of.heard().leadDensity()),
  DOUBTED_LEVEL_CORRELATION(of -> of.doubted().levels().correlation()),
  DOUBTED_LEVEL_RANGE(of -> of.doubted().levels().rangeChange()),
  DOUBTED_LEVEL_GAIN(of -> of.doubted().levels().gainDb() - of.heard().levels().gainDb()),
  DOUBTED_LEVEL_DIP(of -> of.doubted().levels().leastGainDb() - of.heard().levels().gainDb());

  /**
   * What is measured.
   *
   * @param doubted the steps that were not heard, or if all were, their weakest stretch
   * @param isClip whether the recording is so short that chance has had few tries
   */
  record Subject(
      Candidate candidate,
      StepSet heard,
      StepSet doubted,
      OptionalDouble peakSigmas,
      boolean isClip) {}

  @SuppressWarnings("ImmutableEnumChecker") // A pure function.
  private final ToDoubleFunction<Subject> measure;

  Measure(ToDoubleFunction<Subject> measure) {
    this.measure = measure;
  }

  static double[] all(Subject subject) {
    Measure[] all = values();
    double[] measures = new double[all.length];
    Arrays.setAll(measures, i -> all[i].measure.applyAsDouble(subject));
    return measures;
  }

  private static double flag(boolean isSo) {
    return isSo ? 1 : 0;
  }

  private static double logOf(double amount) {
    return Math.log1p(Math.max(0, amount));
  }

  private static double logSeconds(int steps) {
    return Math.log1p(steps / Steps.PER_SECOND);
  }
}
