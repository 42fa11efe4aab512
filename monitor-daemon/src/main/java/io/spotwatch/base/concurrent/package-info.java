/**
 * One way to do background work: a {@link io.spotwatch.base.concurrent.Worker} takes short steps, a
 * runner owns its thread, and the {@link io.spotwatch.base.concurrent.Supervisor} knows whether all
 * are well.
 */
@NullMarked
package io.spotwatch.base.concurrent;

import org.jspecify.annotations.NullMarked;
