/** Looks at an airing's pictures and at its whole sound, once the matcher has found it. */
@NullMarked
package io.spotwatch.monitor.inspect;

import org.jspecify.annotations.NullMarked;
