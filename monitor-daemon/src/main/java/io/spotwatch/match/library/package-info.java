/** Templates on disk: the folder, its manifest, the fingerprint cache, and reloading. */
@NullMarked
package io.spotwatch.match.library;

import org.jspecify.annotations.NullMarked;
