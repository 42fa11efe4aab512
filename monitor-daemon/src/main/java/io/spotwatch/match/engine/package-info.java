/** The matcher, which runs the stages over one channel's audio, and the searches made of it. */
@NullMarked
package io.spotwatch.match.engine;

import org.jspecify.annotations.NullMarked;
