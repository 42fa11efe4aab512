/** What the tables of an order or a log mean, and what people have said of that. */
@NullMarked
package io.spotwatch.audit.table;

import org.jspecify.annotations.NullMarked;
