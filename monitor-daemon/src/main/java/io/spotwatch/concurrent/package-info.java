/** How threads are run. */
@NullMarked
package io.spotwatch.concurrent;

import org.jspecify.annotations.NullMarked;
