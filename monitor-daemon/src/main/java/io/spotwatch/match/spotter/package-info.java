/** What every spotter has in common. */
@NullMarked
package io.spotwatch.match.spotter;

import org.jspecify.annotations.NullMarked;
