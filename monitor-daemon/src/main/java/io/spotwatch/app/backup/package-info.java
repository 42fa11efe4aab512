/** A site as one file, and back again. */
@NullMarked
package io.spotwatch.app.backup;

import org.jspecify.annotations.NullMarked;
