/**
 * Tracks to verdicts, by one model whose numbers are all in {@link
 * io.spotwatch.match.decide.Parameters}.
 *
 * <ol>
 *   <li>{@code PathModel} measures how well each kind of cell survives the transmission path.
 *   <li>{@code StepLikelihood} turns each step into evidence for the ad, clear or under talk,
 *       against its bed alone or something else.
 *   <li>{@code OnAirSegmenter} finds the likeliest course through those steps, which gives edges,
 *       gaps and jumps.
 *   <li>{@code Significance} drops the candidates that chance or a shared bed could explain.
 *   <li>{@code CandidateComparator} chooses among the rest, and {@code Decider} says when.
 * </ol>
 *
 * <p>Evidence and costs are natural logarithms of likelihood ratios (nats).
 */
@NullMarked
package io.spotwatch.match.decide;

import org.jspecify.annotations.NullMarked;
