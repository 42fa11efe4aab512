package io.spotwatch.audio.ffmpeg;

import java.util.List;

/**
 * What ffmpeg found on opening a file or stream.
 *
 * @param container the first of ffmpeg's names for it, like "mpegts" or "mov"
 * @param startMicros the timestamp at which its earliest track begins; 0 if it has none
 * @param statedMicros its length as its header or its timestamps give it; 0 if they do not
 * @param estimatedMicros the same, or else a guess from its size
 * @param hasPictures whether it has video, and not just a cover
 */
public record Contents(
    String container,
    long startMicros,
    long statedMicros,
    long estimatedMicros,
    boolean hasPictures,
    List<AudioTrack> tracks) {}
