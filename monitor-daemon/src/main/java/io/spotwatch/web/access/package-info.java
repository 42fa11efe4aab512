/** Who may do what: tokens, and their roles. */
@NullMarked
package io.spotwatch.web.access;

import org.jspecify.annotations.NullMarked;
