/**
 * Everything that speaks Kafka: PCM in, events out, the shared library, and a broker for trials.
 */
@NullMarked
package io.spotwatch.kafka;

import org.jspecify.annotations.NullMarked;
