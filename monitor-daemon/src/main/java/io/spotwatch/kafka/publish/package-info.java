/** Events and evidence out, and reading them back as a consumer would. */
@NullMarked
package io.spotwatch.kafka.publish;

import org.jspecify.annotations.NullMarked;
