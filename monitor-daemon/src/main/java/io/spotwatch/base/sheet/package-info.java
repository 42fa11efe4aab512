/** Tables as spreadsheets save them, in CSV or xlsx. */
@NullMarked
package io.spotwatch.base.sheet;

import org.jspecify.annotations.NullMarked;
