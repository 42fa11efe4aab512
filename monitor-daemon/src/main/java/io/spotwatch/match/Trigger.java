package io.spotwatch.match;

import java.util.List;

/**
 * The moment when something began to look like an airing.
 *
 * @param sample how much audio had been consumed, look-ahead included
 * @param startSample where the airing seems to have begun
 * @param candidates the ids of the templates in flight that it might be, in order
 */
public record Trigger(long sample, long startSample, List<String> candidates) {}
