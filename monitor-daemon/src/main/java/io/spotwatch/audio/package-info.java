/**
 * Samples: PCM formats, downmix, resampling, the ring buffer, the timeline, audio files and the
 * ffmpeg process. Whatever comes in leaves as mono at {@link io.spotwatch.audio.Samples#RATE}.
 */
@NullMarked
package io.spotwatch.audio;

import org.jspecify.annotations.NullMarked;
