/** Tables as spreadsheets save them, in CSV or xlsx. */
@NullMarked
package io.spotwatch.sheet;

import org.jspecify.annotations.NullMarked;
