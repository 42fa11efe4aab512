package io.spotwatch.match.library;

import io.spotwatch.audio.Samples;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/**
 * The part of a file that is the ad, from one sample (inclusive) to another.
 *
 * @param findings what lies outside it, and what was kept in doubt, in order
 */
public record Excerpt(int fileSamples, int fromSample, int toSample, List<Finding> findings) {
  /** What a stretch of a master is. The order is part of the fingerprint cache's format. */
  public enum Kind {
    PADDING("Cut silence"),
    TONE("Cut line-up tone"),
    PIPS("Cut countdown pips"),
    POP("Cut a sync pop"),
    SLATE("Cut a slate"),
    GIVEN("Cut as the trim says"),
    POSSIBLE_SLATE("Kept what may be a slate"),
    POSSIBLE_TONE("Kept a tone that may not be part of the ad");

    private final String words;

    Kind(String words) {
      this.words = words;
    }

    public boolean isDoubt() {
      return this == POSSIBLE_SLATE || this == POSSIBLE_TONE;
    }
  }

  /** A stretch of the file, with any silence between it and the ad. */
  public record Finding(Kind kind, int fromSample, int toSample) {}

  private static final List<Kind> KINDS = List.of(Kind.values());

  public int samples() {
    return toSample - fromSample;
  }

  public boolean isInDoubt() {
    return findings.stream().anyMatch(finding -> finding.kind.isDoubt());
  }

  /** Whether more than padding was cut, so that the file alone does not say what the ad is. */
  public boolean isEdited() {
    return findings.stream()
        .anyMatch(finding -> finding.kind != Kind.PADDING && !finding.kind.isDoubt());
  }

  /** The findings, as a sentence each. */
  public List<String> notes() {
    return findings.stream().map(this::note).toList();
  }

  int byteCount() {
    return (4 + 3 * findings.size()) * Integer.BYTES;
  }

  void write(ByteBuffer bytes) {
    bytes.putInt(fileSamples).putInt(fromSample).putInt(toSample).putInt(findings.size());
    for (Finding finding : findings) {
      bytes.putInt(KINDS.indexOf(finding.kind)).putInt(finding.fromSample).putInt(finding.toSample);
    }
  }

  static Excerpt read(ByteBuffer bytes) {
    int fileSamples = bytes.getInt();
    int fromSample = bytes.getInt();
    int toSample = bytes.getInt();
    List<Finding> findings = new ArrayList<>();
    for (int left = bytes.getInt(); left > 0; left--) {
      findings.add(new Finding(KINDS.get(bytes.getInt()), bytes.getInt(), bytes.getInt()));
    }
    return new Excerpt(fileSamples, fromSample, toSample, List.copyOf(findings));
  }

  private String note(Finding finding) {
    double from = Samples.toSeconds(finding.fromSample);
    double to = Samples.toSeconds(finding.toSample);
    String note = String.format(Locale.ROOT, "%s: %.2f-%.2f s", finding.kind.words, from, to);
    if (!finding.kind.isDoubt()) {
      return note;
    }
    boolean isAtTheEnd = finding.fromSample - fromSample > toSample - finding.toSample;
    return note
        + String.format(
            Locale.ROOT,
            "; to cut it, set %s to %.2f",
            isAtTheEnd && finding.kind == Kind.POSSIBLE_TONE ? "trimEnd" : "trimStart",
            isAtTheEnd && finding.kind == Kind.POSSIBLE_TONE ? from : to);
  }
}
