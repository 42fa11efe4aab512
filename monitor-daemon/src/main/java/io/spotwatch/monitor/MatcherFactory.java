package io.spotwatch.monitor;

import io.spotwatch.match.Catalog;
import io.spotwatch.match.MatchListener;
import io.spotwatch.match.Profile;
import io.spotwatch.match.engine.Matcher;

/** Makes a feed's matcher, at its start and again after a failure. */
@FunctionalInterface
public interface MatcherFactory {
  Matcher create(Catalog catalog, Profile profile, long firstSample, MatchListener listener);
}
