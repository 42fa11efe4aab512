/** Samples to frames: the short-time spectrum and the features that are derived from it. */
@NullMarked
package io.spotwatch.match.feature;

import org.jspecify.annotations.NullMarked;
