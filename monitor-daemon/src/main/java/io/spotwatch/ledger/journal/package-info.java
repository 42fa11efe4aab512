/** Keeps events on local disk until a store on other servers has them. */
@NullMarked
package io.spotwatch.ledger.journal;

import org.jspecify.annotations.NullMarked;
