/** Stations' logs and invoices, against what aired. */
@NullMarked
package io.spotwatch.audit.log;

import org.jspecify.annotations.NullMarked;
