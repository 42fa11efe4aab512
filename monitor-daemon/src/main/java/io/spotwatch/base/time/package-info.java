/** The injected clock, sets of periods, and dates as people write them. */
@NullMarked
package io.spotwatch.base.time;

import org.jspecify.annotations.NullMarked;
