/** The one HTTP client, with its trust store and proxies. */
@NullMarked
package io.spotwatch.base.net;

import org.jspecify.annotations.NullMarked;
