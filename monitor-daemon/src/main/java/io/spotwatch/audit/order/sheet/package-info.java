/** The second step of reading an order: from a mapped table to its lines. */
@NullMarked
package io.spotwatch.audit.order.sheet;

import org.jspecify.annotations.NullMarked;
