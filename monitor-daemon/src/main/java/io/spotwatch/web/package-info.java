/** HTTP: health, metrics, the API and the console. */
@NullMarked
package io.spotwatch.web;

import org.jspecify.annotations.NullMarked;
