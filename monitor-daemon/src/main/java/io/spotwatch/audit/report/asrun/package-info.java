/** The as-run log and its totals. */
@NullMarked
package io.spotwatch.audit.report.asrun;

import org.jspecify.annotations.NullMarked;
