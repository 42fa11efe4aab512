/** Audio that arrives as it airs, from a stream or a sound card, and how it is timed. */
@NullMarked
package io.spotwatch.ingest.live;

import org.jspecify.annotations.NullMarked;
