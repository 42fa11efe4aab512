/**
 * Audio clips that prove detections: recording the audio of a trigger, and encoding a clip of it.
 */
@NullMarked
package io.spotwatch.monitor.evidence;

import org.jspecify.annotations.NullMarked;
