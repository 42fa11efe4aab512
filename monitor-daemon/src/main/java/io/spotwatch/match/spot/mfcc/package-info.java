/** The spotter that compares cepstra. */
@NullMarked
package io.spotwatch.match.spot.mfcc;

import org.jspecify.annotations.NullMarked;
