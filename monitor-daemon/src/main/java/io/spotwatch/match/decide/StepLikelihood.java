package io.spotwatch.match.decide;

import static io.spotwatch.match.decide.TrackCells.FAINT;
import static io.spotwatch.match.decide.TrackCells.LEAD;
import static io.spotwatch.match.decide.TrackCells.LOUD;
import static io.spotwatch.match.decide.TrackCells.QUIET;

import io.spotwatch.match.decide.Parameters.Depth;

/**
 * The evidence of each step of a track for each thing that may be on air, in nats over "something
 * else". A state is a mixture of {@link Depth}s, so one odd step never outweighs many ordinary
 * ones. A step with nothing to recognise is equally likely in every state.
 */
final class StepLikelihood {
  final TrackCells cells;
  final float[] clear;
  final float[] underTalk;
  final float[] bedAlone;
  final float[] bedUnderTalk;

  StepLikelihood(TrackCells cells, PathModel path, Parameters parameters) {
    this.cells = cells;
    clear = new float[cells.to()];
    underTalk = new float[cells.to()];
    bedAlone = new float[cells.to()];
    bedUnderTalk = new float[cells.to()];
    Depth[] depths = parameters.depths().toArray(Depth[]::new);
    StepSums sums = new StepSums();
    for (int step = cells.from(); step < cells.to(); step++) {
      path.weigh(cells, step, sums);
      // Where the template has no lead, its bed sounds just as the ad does.
      boolean isPause = cells.leadMask(step) == 0;
      double inClear = 0;
      double inTalk = 0;
      double inBed = 0;
      double inOther = 0;
      for (Depth depth : depths) {
        double rest =
            sums.logLikelihood(LOUD, depth.loud())
                + sums.logLikelihood(QUIET, depth.quiet())
                + sums.logLikelihood(FAINT, depth.quiet() * depth.quiet());
        double ad =
            FastMath.exp(rest + sums.logLikelihood(LEAD, isPause ? depth.loud() : depth.lead()));
        double bed =
            isPause ? ad : FastMath.exp(rest + sums.logLikelihood(LEAD, depth.leadOfBed()));
        double talkShare = isPause ? depth.inTalkOverPause() : depth.inTalk();
        inClear += depth.inClear() * ad;
        inTalk += talkShare * ad;
        inBed += depth.inBed() * bed;
        inOther += depth.inOther() * ad;
      }
      clear[step] = (float) FastMath.log(inClear / inOther);
      underTalk[step] = (float) FastMath.log(inTalk / inOther);
      bedUnderTalk[step] = isPause ? underTalk[step] : (float) FastMath.log(inBed / inOther);
      bedAlone[step] = isPause ? clear[step] : bedUnderTalk[step];
    }
  }

  /** The evidence of some steps for the ad, over something else or over what its bed explains. */
  double ofAd(int from, int to, boolean overBed) {
    double sum = 0;
    for (int step = from; step < to; step++) {
      sum +=
          Math.max(clear[step], underTalk[step])
              - (overBed ? Math.max(bedAlone[step], bedUnderTalk[step]) : 0);
    }
    return sum;
  }

  /** The evidence of some steps for the bed, over something else. */
  double ofBed(int from, int to) {
    double sum = 0;
    for (int step = from; step < to; step++) {
      sum += bedUnderTalk[step];
    }
    return sum;
  }

  /** Notes that another airing has been reported for these frames, so that they prove nothing. */
  void exclude(double fromFrame, double toFrame) {
    for (int step = cells.from(); step < cells.to(); step++) {
      long frame = cells.track().frameOf(step);
      if (frame >= fromFrame && frame < toFrame) {
        clear[step] = Math.min(clear[step], 0);
        underTalk[step] = Math.min(underTalk[step], 0);
        bedAlone[step] = 0;
        bedUnderTalk[step] = 0;
      }
    }
  }
}
