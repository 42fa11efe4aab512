/** The one HTTP client, with its trust store and proxies. */
@NullMarked
package io.spotwatch.net;

import org.jspecify.annotations.NullMarked;
