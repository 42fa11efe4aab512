/** What aired, and how that compares with what was bought; and the tables that show it. */
@NullMarked
package io.spotwatch.report;

import org.jspecify.annotations.NullMarked;
