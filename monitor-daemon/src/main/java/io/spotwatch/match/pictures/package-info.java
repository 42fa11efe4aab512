/**
 * Tells ads with one soundtrack apart by their pictures. Like the matcher, it has no files, threads
 * or clocks.
 */
@NullMarked
package io.spotwatch.match.pictures;

import org.jspecify.annotations.NullMarked;
