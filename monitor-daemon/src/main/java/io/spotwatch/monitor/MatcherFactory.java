package io.spotwatch.monitor;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.Matcher;
import io.spotwatch.match.Profile;

/** Makes a feed's matcher, at its start and again after a failure. */
@FunctionalInterface
public interface MatcherFactory {
  Matcher create(Catalog catalog, Profile profile, long firstSample, Matcher.Listener listener);
}
