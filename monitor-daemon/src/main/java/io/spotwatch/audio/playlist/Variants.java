package io.spotwatch.audio.playlist;

import io.spotwatch.audio.ffmpeg.AudioTrack;
import io.spotwatch.audio.ffmpeg.TrackChoice;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;

/**
 * The forms in which a stream offers its sound.
 *
 * @param all in the order in which the key "track" counts them
 * @param wanted those with the sound that was asked for, the cheapest first
 * @param within what is left to choose among the tracks inside their segments
 */
public record Variants(List<Variant> all, List<Variant> wanted, TrackChoice within) {
  /**
   * One form.
   *
   * @param isSoundAlone whether it is known to have no pictures
   */
  public record Variant(
      String reference, AudioTrack track, boolean isSoundAlone, long bitsPerSecond) {}

  /** A choice that no variant fits is taken to be of a track inside the segments. */
  public static Variants choose(List<Variant> all, TrackChoice choice) throws IOException {
    List<AudioTrack> tracks = all.stream().map(Variant::track).toList();
    boolean isOfVariant = !choice.fitting(tracks).isEmpty();
    TrackChoice ofVariant = isOfVariant ? choice : TrackChoice.MAIN;
    AudioTrack best = ofVariant.among(tracks);
    List<AudioTrack> fitting = ofVariant.fitting(tracks);
    return new Variants(
        all,
        all.stream()
            .filter(one -> fitting.contains(one.track) && soundsLike(one.track, best))
            .sorted(
                Comparator.comparing((Variant one) -> !one.isSoundAlone)
                    .thenComparing(Variant::bitsPerSecond))
            .toList(),
        isOfVariant ? TrackChoice.MAIN : choice);
  }

  public List<AudioTrack> tracks() {
    return all.stream().map(Variant::track).toList();
  }

  private static boolean soundsLike(AudioTrack one, AudioTrack other) {
    return one.language().equals(other.language())
        && one.isSecondary() == other.isSecondary()
        && one.isDefault() == other.isDefault();
  }
}
