/**
 * The edge host's job: local audio to the PCM topic, through a disk spool that outlasts outages.
 */
@NullMarked
package io.spotwatch.kafka.capture;

import org.jspecify.annotations.NullMarked;
