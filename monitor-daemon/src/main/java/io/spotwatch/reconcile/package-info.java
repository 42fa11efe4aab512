/** What aired, compared with what was bought. */
@NullMarked
package io.spotwatch.reconcile;

import org.jspecify.annotations.NullMarked;
