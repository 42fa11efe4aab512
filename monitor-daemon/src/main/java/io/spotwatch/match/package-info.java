/**
 * Samples to airings, with no I/O, threads or clocks outside {@code library}. This package holds
 * what the matcher is given and what it concludes.
 *
 * <p>A {@code spotter} proposes where a template may be playing, and says whether a segment of it
 * is a <i>hit</i>. A retrieval window ({@code track}) follows it and fires the trigger. When the
 * window closes, {@code decide} works out which parts of which template were on air. The {@code
 * engine} runs these stages. A <i>spot</i> is always a commercial.
 *
 * <p>Stream time is counted in frames of 20 ms and template time in steps of two frames. Equation
 * and rule numbers are those of Zheng and Han, "Real-Time Audio Retrieval Method and Automatic
 * Commercial Detecting System".
 */
@NullMarked
package io.spotwatch.match;

import org.jspecify.annotations.NullMarked;
