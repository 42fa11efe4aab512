package io.spotwatch.match.decide;

import io.spotwatch.match.feature.Spectrum;

/** Notices dead air, which is what a stalled stream gives until it goes on. */
final class StallDetector {
  /** Dead air is this far under the programme's level, for longer than a pause between words. */
  private static final double DEPTH_DB = 22;

  private static final double SHORTEST_FRAMES = Spectrum.FRAMES_PER_SECOND;

  /** The programme's level is a peak follower that decays by 1 dB in five seconds. */
  private static final double DECAY_DB = 0.2 / Spectrum.FRAMES_PER_SECOND;

  private double programmeDb;
  private long lastSoundFrame;
  private double lastStallFrame = Double.NEGATIVE_INFINITY;

  void accept(long frame, int levelDb) {
    programmeDb = Math.max(levelDb, programmeDb - DECAY_DB);
    if (levelDb > programmeDb - DEPTH_DB) {
      lastSoundFrame = frame;
    } else if (frame - lastSoundFrame > SHORTEST_FRAMES) {
      lastStallFrame = (double) frame;
    }
  }

  /** The newest frame of a stall; minus infinity if there has been none. */
  double lastFrame() {
    return lastStallFrame;
  }
}
