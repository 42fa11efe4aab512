/** What was bought. */
@NullMarked
package io.spotwatch.audit.order;

import org.jspecify.annotations.NullMarked;
