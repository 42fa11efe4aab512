/** What every way of spotting a segment has in common. */
@NullMarked
package io.spotwatch.match.spotter;

import org.jspecify.annotations.NullMarked;
