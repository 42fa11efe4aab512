package io.spotwatch.match;

import java.util.ArrayList;
import java.util.List;

/**
 * Splits a trace into the stretches that were on air and those that were not.
 *
 * <p>A step speaks for being on air by how far its agreement exceeds a share of the airing's own
 * level, so the same rule serves clean and noisy feeds. Every change between on air and off air has
 * a price, and the split with the best total wins. Starting at the template's first step or ending
 * at its last is free: an edge counts as cut only on evidence, and silence is no evidence.
 */
final class Hearing {
  /** Talk as loud as an ad leaves it 0.6 of its level; another voice on its music, under 0.3. */
  private static final double SPOT_SHARE = 0.42;

  /** Where the ad's own voice pauses, talk over it leaves much less. */
  private static final double QUIET_SHARE = 0.22;

  /** Speech may hide music almost wholly without its having stopped. */
  private static final double MUSIC_SHARE = 0.12;

  /** The price of a change, in standard deviations of an average second's agreement. */
  private static final double CHANGE_SIGMAS = 2.0;

  private Hearing() {}

  /** Returns the stretches on air, in order. {@code level} is the score where it surely was. */
  static List<Stretch> of(Template template, Trace trace, double level) {
    int from = trace.from();
    int count = trace.to() - from;
    Tally tally = trace.sum(from, trace.to(), new Tally());
    double price =
        CHANGE_SIGMAS
            * tally.spread()
            * Math.sqrt(Steps.PER_SECOND / Math.max(count, Steps.PER_SECOND));
    double bar = level * SPOT_SHARE;
    if (template.kind() == Template.Kind.MUSIC) {
      bar = level * MUSIC_SHARE;
      price *= 1.5;
    }

    double quietBar = Math.min(bar, level * QUIET_SHARE);

    boolean[] turnedOn = new boolean[count];
    boolean[] turnedOff = new boolean[count];
    double on = from == 0 ? 0 : -price;
    double off = 0;
    for (int i = 0; i < count; i++) {
      trace.read(from + i, tally);
      // The tiny charge keeps silence next to a cut edge out of the airing.
      double gain =
          tally.weightedAgreement()
              - (tally.leadCells > 0 ? bar : quietBar) * tally.weight()
              - 1e-3;
      turnedOn[i] = off - price > on;
      turnedOff[i] = on - price > off;
      double nextOff = turnedOff[i] ? on - price : off;
      on = (turnedOn[i] ? off - price : on) + gain;
      off = nextOff;
    }

    List<Stretch> heard = new ArrayList<>();
    boolean onAir = on - (trace.to() == template.steps() ? 0 : price) > off;
    int end = count;
    for (int i = count - 1; i >= 0; i--) {
      if (onAir && (turnedOn[i] || i == 0)) {
        heard.add(0, new Stretch(from + i, from + end));
        onAir = false;
      } else if (!onAir && turnedOff[i]) {
        end = i;
        onAir = true;
      }
    }
    if (template.kind() == Template.Kind.SPOT) {
      // Beside a replaced line, a moment of the music alone is not the ad coming back.
      while (heard.size() > 1 && isVoiceless(trace, heard.get(heard.size() - 1))) {
        heard.remove(heard.size() - 1);
      }
      while (heard.size() > 1 && isVoiceless(trace, heard.get(0))) {
        heard.remove(0);
      }
    }
    return heard;
  }

  private static boolean isVoiceless(Trace trace, Stretch stretch) {
    Tally tally = trace.sum(stretch.from(), stretch.to(), new Tally());
    return stretch.steps() < 2 * Steps.PER_SECOND
        && tally.leadAgreement < 6 * Math.sqrt(tally.leadCells + 20);
  }
}
