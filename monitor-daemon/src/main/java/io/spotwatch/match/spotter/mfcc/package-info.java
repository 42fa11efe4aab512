/** The spotter that compares cepstra. */
@NullMarked
package io.spotwatch.match.spotter.mfcc;

import org.jspecify.annotations.NullMarked;
