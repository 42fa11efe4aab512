/** Everything that speaks Kafka. */
@NullMarked
package io.spotwatch.kafka;

import org.jspecify.annotations.NullMarked;
