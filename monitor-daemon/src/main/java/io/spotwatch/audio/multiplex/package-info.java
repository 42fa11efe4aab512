/** Splits an MPEG transport stream into its programmes. */
@NullMarked
package io.spotwatch.audio.multiplex;

import org.jspecify.annotations.NullMarked;
