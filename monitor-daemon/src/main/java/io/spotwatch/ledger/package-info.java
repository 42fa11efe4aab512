/**
 * The data folder: detections, coverage and the outbox in SQLite, evidence in files, and their
 * retention. One process writes, and any number may read beside it.
 */
@NullMarked
package io.spotwatch.ledger;

import org.jspecify.annotations.NullMarked;
