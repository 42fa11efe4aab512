/** Makes a decoder's HTTP and TLS connections for it, so that every one is verified. */
@NullMarked
package io.spotwatch.audio.relay;

import org.jspecify.annotations.NullMarked;
