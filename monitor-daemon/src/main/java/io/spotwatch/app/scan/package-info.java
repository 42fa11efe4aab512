/**
 * Searching recordings: which files are meant, what is left to do of them, and the results in
 * order.
 */
@NullMarked
package io.spotwatch.app.scan;

import org.jspecify.annotations.NullMarked;
