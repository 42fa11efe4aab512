/** The one function that decides what counts. It has no I/O. */
@NullMarked
package io.spotwatch.ledger.settle;

import org.jspecify.annotations.NullMarked;
