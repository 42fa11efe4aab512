/** What hosts share: one library, and one collector of everyone's events. */
@NullMarked
package io.spotwatch.kafka.fleet;

import org.jspecify.annotations.NullMarked;
