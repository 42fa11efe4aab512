/** Tables as spreadsheets save them, in CSV, xlsx or xls. */
@NullMarked
package io.spotwatch.base.sheet;

import org.jspecify.annotations.NullMarked;
