/** Who may do what: tokens, and their roles. */
@NullMarked
package io.spotwatch.access;

import org.jspecify.annotations.NullMarked;
