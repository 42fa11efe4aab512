/** The first step of reading a table: a guess at what it means, which a person may correct. */
@NullMarked
package io.spotwatch.audit.table.propose;

import org.jspecify.annotations.NullMarked;
