/** Clients, topics and a broker for trials. */
@NullMarked
package io.spotwatch.kafka.client;

import org.jspecify.annotations.NullMarked;
