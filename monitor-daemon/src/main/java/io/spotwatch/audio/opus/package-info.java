/** Short Ogg Opus clips, coded in Java so that every host gets the same samples from them. */
@NullMarked
package io.spotwatch.audio.opus;

import org.jspecify.annotations.NullMarked;
