/** The demonstration, and the synthetic audio that it and the tests air. */
@NullMarked
package io.spotwatch.app.demo;

import org.jspecify.annotations.NullMarked;
