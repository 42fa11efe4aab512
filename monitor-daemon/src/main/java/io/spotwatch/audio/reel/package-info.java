/** What a decoder passes over, kept for a while by the positions of its samples. */
@NullMarked
package io.spotwatch.audio.reel;

import org.jspecify.annotations.NullMarked;
