/**
 * The data folder: detections, coverage and the outbox in SQLite, evidence in files, and their
 * retention. One process writes, and any number may read beside it.
 */
@NullMarked
package io.spotwatch.store;

import org.jspecify.annotations.NullMarked;
