/** Finding the ads that nobody gave us, in audio that repeats. */
@NullMarked
package io.spotwatch.archive.discovery;

import org.jspecify.annotations.NullMarked;
