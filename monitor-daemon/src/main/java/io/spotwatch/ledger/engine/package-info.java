/** The two databases that the ledger runs on, which take the same SQL. */
@NullMarked
package io.spotwatch.ledger.engine;

import org.jspecify.annotations.NullMarked;
