/** What aired, compared with what was bought. */
@NullMarked
package io.spotwatch.audit.reconcile;

import org.jspecify.annotations.NullMarked;
