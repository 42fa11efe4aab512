/** Ads and their identities, as they follow from the library's history. It has no I/O. */
@NullMarked
package io.spotwatch.ledger.ad;

import org.jspecify.annotations.NullMarked;
