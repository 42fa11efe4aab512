/** The airings topic: choosing its one writer, keeping it equal to the ledger, and following it. */
@NullMarked
package io.spotwatch.kafka.airings;

import org.jspecify.annotations.NullMarked;
