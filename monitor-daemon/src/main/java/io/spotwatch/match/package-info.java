/**
 * Frames to airings, with no I/O, threads or clocks.
 *
 * <p>A {@link io.spotwatch.match.Spotter} proposes where a template may be playing. A {@link
 * io.spotwatch.match.RetrievalWindow} follows it segment by segment and, when it closes, leaves a
 * {@link io.spotwatch.match.Piece}. The {@link io.spotwatch.match.Arbiter} joins pieces into
 * candidates and picks one airing from those that overlap.
 *
 * <p>Stream time is counted in frames of 20 ms and template time in steps of two frames. Equation
 * and rule numbers are those of Zheng and Han, "Real-Time Audio Retrieval Method and Automatic
 * Commercial Detecting System".
 */
@NullMarked
package io.spotwatch.match;

import org.jspecify.annotations.NullMarked;
