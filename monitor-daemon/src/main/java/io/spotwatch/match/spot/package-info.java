/** What every way of spotting a segment has in common. */
@NullMarked
package io.spotwatch.match.spot;

import org.jspecify.annotations.NullMarked;
