package io.spotwatch.base.event;

/** What an airing's loudness is held to. */
public enum LoudnessStandard {
  EBU_R128("ebu-r128", -23, 0.5, -1),
  ATSC_A85("atsc-a85", -24, 2, -2);

  private final String key;
  private final double targetLufs;
  private final double toleranceLu;
  private final double highestDbtp;

  LoudnessStandard(String key, double targetLufs, double toleranceLu, double highestDbtp) {
    this.key = key;
    this.targetLufs = targetLufs;
    this.toleranceLu = toleranceLu;
    this.highestDbtp = highestDbtp;
  }

  /** It goes by the figures as they are shown, to a tenth. */
  public Loudness judge(double integratedLufs, double truePeakDbtp) {
    double lufs = Math.round(10 * integratedLufs) / 10.0;
    double peak = Math.round(10 * truePeakDbtp) / 10.0;
    return new Loudness(
        key, lufs, peak, Math.abs(lufs - targetLufs) <= toleranceLu && peak <= highestDbtp, null);
  }

  public Loudness unmeasured(String reason) {
    return new Loudness(key, null, null, null, reason);
  }

  @Override
  public String toString() {
    return key;
  }
}
