/** Files, pipes and streams as audio that keeps its source's time, or says where it could not. */
@NullMarked
package io.spotwatch.audio.decode;

import org.jspecify.annotations.NullMarked;
