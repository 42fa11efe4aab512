/** The as-run log and its totals. */
@NullMarked
package io.spotwatch.report.asrun;

import org.jspecify.annotations.NullMarked;
