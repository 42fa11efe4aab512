/** The search for faint audio that the {@code air} profile adds to any spotter. */
@NullMarked
package io.spotwatch.match.spotter.peak;

import org.jspecify.annotations.NullMarked;
