/** Past audio: the rolling archive, backfill of ads that arrived late, and search by clip. */
@NullMarked
package io.spotwatch.archive;

import org.jspecify.annotations.NullMarked;
