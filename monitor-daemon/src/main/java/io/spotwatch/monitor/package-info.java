/**
 * Channels, and each feed's way from its ring to the store. A pipeline matches the audio, its
 * {@code DetectionEmitter} queues what is found, and the {@link
 * io.spotwatch.monitor.DetectionWriter} stores it. Matching never touches the disk.
 */
@NullMarked
package io.spotwatch.monitor;

import org.jspecify.annotations.NullMarked;
