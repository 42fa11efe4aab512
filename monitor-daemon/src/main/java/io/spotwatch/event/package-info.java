/** The public records, detections and signals, and their JSON. */
@NullMarked
package io.spotwatch.event;

import org.jspecify.annotations.NullMarked;
