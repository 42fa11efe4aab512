/**
 * One way to do background work: a {@link io.spotwatch.concurrent.Worker} takes short steps, a
 * runner owns its thread, and the {@link io.spotwatch.concurrent.Supervisor} knows whether all are
 * well.
 */
@NullMarked
package io.spotwatch.concurrent;

import org.jspecify.annotations.NullMarked;
