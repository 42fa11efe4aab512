/** Order sheets: what was bought. */
@NullMarked
package io.spotwatch.order;

import org.jspecify.annotations.NullMarked;
