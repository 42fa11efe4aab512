/**
 * Runs ffmpeg, always in another process: the bundled libraries in one shared codec host, or an
 * ffmpeg program for each job. Both give the same tracks, timestamps and complaints.
 */
@NullMarked
package io.spotwatch.audio.ffmpeg;

import org.jspecify.annotations.NullMarked;
