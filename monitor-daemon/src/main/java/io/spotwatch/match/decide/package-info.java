/**
 * Tracks to verdicts.
 *
 * <ol>
 *   <li>{@code PathModel} measures how well each kind of cell survives the transmission path.
 *   <li>{@code StepLikelihood} turns each step into evidence for the ad, clear or under talk,
 *       against its bed alone or something else.
 *   <li>{@code OnAirSegmenter} finds the likeliest course through those steps, which gives edges,
 *       gaps and jumps.
 *   <li>{@code Assessor} measures each candidate, and a fitted {@code Judge} says what it is.
 *   <li>{@code CandidateComparator} chooses among rivals, and {@code Decider} says when.
 * </ol>
 *
 * <p>Evidence and costs are natural logarithms of likelihood ratios (nats).
 */
@NullMarked
package io.spotwatch.match.decide;

import org.jspecify.annotations.NullMarked;
