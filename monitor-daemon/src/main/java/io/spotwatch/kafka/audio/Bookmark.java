package io.spotwatch.kafka.audio;

/**
 * A record from which a channel can be replayed with the same frames and the same times.
 *
 * @param position the sample position of the record's start
 * @param reportedUntil airings before this position need not be reported again
 */
record Bookmark(long offset, long position, long epochMicros, long reportedUntil) {}
