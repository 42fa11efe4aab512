/** Wiring: builds the running system from a configuration, and takes it down in order. */
@NullMarked
package io.spotwatch.app.daemon;

import org.jspecify.annotations.NullMarked;
