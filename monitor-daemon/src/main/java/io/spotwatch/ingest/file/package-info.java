/** Plays recordings into feeds. */
@NullMarked
package io.spotwatch.ingest.file;

import org.jspecify.annotations.NullMarked;
