/**
 * Where audio comes from: sound cards, network streams and files. A {@link
 * io.spotwatch.source.Source} is a worker that writes to the {@link io.spotwatch.source.Feed} of
 * each channel that it serves.
 */
@NullMarked
package io.spotwatch.source;

import org.jspecify.annotations.NullMarked;
