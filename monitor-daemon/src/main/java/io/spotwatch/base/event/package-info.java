/** The public records, detections and signals, and their JSON. */
@NullMarked
package io.spotwatch.base.event;

import org.jspecify.annotations.NullMarked;
