package io.spotwatch.ingest.http;

import java.util.List;

/**
 * Where some segments in a row belong in time.
 *
 * @param startMicros when the first began, since the epoch
 * @param isDated whether the playlist says so, and not their arrival
 * @param isInDoubt whether they were there before this listener, and may not have aired then
 * @param isJoined whether their place after the audio before is known only by the time
 * @param correctedMicros how far the stream's clock has been put forward in all, with no audio lost
 * @param preRollsMicros when each period began that may have been made for this listener
 * @param targetMicros about as long as the longest segment
 */
public record Stretch(
    long startMicros,
    boolean isDated,
    boolean isInDoubt,
    boolean isJoined,
    long correctedMicros,
    List<Long> preRollsMicros,
    long targetMicros) {
  Stretch startingAt(long micros) {
    return new Stretch(
        micros, isDated, isInDoubt, isJoined, correctedMicros, preRollsMicros, targetMicros);
  }
}
