/** Dates, times, counts, prices and names, as people write them in a cell. */
@NullMarked
package io.spotwatch.audit.cell;

import org.jspecify.annotations.NullMarked;
