/**
 * An audio logger's files: when each began, which are still to be searched, and the source that
 * follows a folder of them.
 */
@NullMarked
package io.spotwatch.ingest.logger;

import org.jspecify.annotations.NullMarked;
