/**
 * Retrieval windows, which follow a template through the stream, and the trigger that they fire.
 */
@NullMarked
package io.spotwatch.match.track;

import org.jspecify.annotations.NullMarked;
