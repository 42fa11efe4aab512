/** A listener's session with a stream's server, which ends in bytes for a decoder. */
@NullMarked
package io.spotwatch.ingest.http;

import org.jspecify.annotations.NullMarked;
