package io.spotwatch.match.decide;

import java.util.List;

/**
 * The best explanation of a stretch of audio.
 *
 * @param alternatives the candidates that it cannot be told from
 * @param contenders every candidate for that stretch, the winner included
 * @param ownFrames how much of it no other template explains
 */
record Verdict(
    Candidate winner, List<Candidate> alternatives, List<Candidate> contenders, double ownFrames) {}
