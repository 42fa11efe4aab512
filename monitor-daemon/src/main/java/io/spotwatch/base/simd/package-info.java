/** The inner loops of signal processing, with vector instructions where the JVM can use them. */
@NullMarked
package io.spotwatch.base.simd;

import org.jspecify.annotations.NullMarked;
