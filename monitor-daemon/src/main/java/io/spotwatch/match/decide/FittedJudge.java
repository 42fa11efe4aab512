package io.spotwatch.match.decide;

import io.spotwatch.base.event.Json;
import java.util.Arrays;
import java.util.List;

/**
 * A network with one hidden layer.
 *
 * @param hidden for each unit, its bias and then a weight for each measure
 * @param outputs for each {@link Finding}, its bias and then a weight for each hidden unit
 */
@SuppressWarnings("ArrayRecordComponent") // Never compared.
record FittedJudge(int version, List<Input> inputs, double[][] hidden, double[][] outputs)
    implements Judge {
  private static final int VERSION = 1;

  static final Judge SHIPPED =
      Json.readResource("/io/spotwatch/match/judge.json", FittedJudge.class);

  /** A measure's range and distribution in the examples. Beyond that range, nothing is known. */
  record Input(Measure measure, double least, double most, double mean, double spread) {
    double standardised(double value) {
      return Double.isFinite(value) ? (Math.max(least, Math.min(most, value)) - mean) / spread : 0;
    }
  }

  FittedJudge {
    if (version != VERSION
        || !inputs.stream().map(Input::measure).toList().equals(List.of(Measure.values()))) {
      throw new IllegalStateException("judge.json is for other measures; run bench/run fit");
    }
  }

  @Override
  public Odds odds(Candidate candidate, double[] measures) {
    double[] values = new double[inputs.size()];
    Arrays.setAll(values, i -> inputs.get(i).standardised(measures[i]));
    double[] units = new double[hidden.length];
    Arrays.setAll(units, unit -> StrictMath.tanh(weighed(hidden[unit], values)));
    double[] odds = new double[outputs.length];
    Arrays.setAll(odds, finding -> StrictMath.exp(weighed(outputs[finding], units)));
    double sum = odds[0] + odds[1] + odds[2] + odds[3];
    return new Odds(odds[0] / sum, odds[1] / sum, odds[2] / sum, odds[3] / sum);
  }

  private static double weighed(double[] weights, double[] values) {
    double sum = weights[0];
    for (int i = 0; i < values.length; i++) {
      sum += weights[i + 1] * values[i];
    }
    return sum;
  }
}
