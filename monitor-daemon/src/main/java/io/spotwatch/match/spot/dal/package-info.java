/** The divide-and-locate spotter. */
@NullMarked
package io.spotwatch.match.spot.dal;

import org.jspecify.annotations.NullMarked;
