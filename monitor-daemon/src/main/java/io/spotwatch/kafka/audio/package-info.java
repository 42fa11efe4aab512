/** PCM records in, and the checkpoints from which they are replayed. */
@NullMarked
package io.spotwatch.kafka.audio;

import org.jspecify.annotations.NullMarked;
