/** How many templates and channels a host can take. */
@NullMarked
package io.spotwatch.match.sizing;

import org.jspecify.annotations.NullMarked;
