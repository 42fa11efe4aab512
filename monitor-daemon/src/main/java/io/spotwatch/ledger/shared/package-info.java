/** What several daemons need to share one store. */
@NullMarked
package io.spotwatch.ledger.shared;

import org.jspecify.annotations.NullMarked;
