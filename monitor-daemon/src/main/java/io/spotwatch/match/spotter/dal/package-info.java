/** The divide-and-locate spotter. */
@NullMarked
package io.spotwatch.match.spotter.dal;

import org.jspecify.annotations.NullMarked;
