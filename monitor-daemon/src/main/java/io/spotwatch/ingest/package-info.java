/**
 * Where audio comes from: sound cards, network streams and files. A {@link
 * io.spotwatch.ingest.Source} is a worker that writes to the {@link io.spotwatch.ingest.Feed} of
 * each channel that it serves.
 */
@NullMarked
package io.spotwatch.ingest;

import org.jspecify.annotations.NullMarked;
