/** Binary areas: the default spotter, and the features on which every decision rests. */
@NullMarked
package io.spotwatch.match.spotter.area;

import org.jspecify.annotations.NullMarked;
