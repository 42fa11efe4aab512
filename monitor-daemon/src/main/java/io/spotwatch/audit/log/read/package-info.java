/** The second step of reading a log: from a mapped table, or another format, to its spots. */
@NullMarked
package io.spotwatch.audit.log.read;

import org.jspecify.annotations.NullMarked;
