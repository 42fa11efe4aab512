/**
 * The running system: channels, the scheduler that matches them, evidence, and channel health.
 *
 * <p>Workers never touch the disk. They hand triggers and airings to the {@link
 * io.spotwatch.evidence.EvidenceRecorder}, which cuts the evidence, and the {@link
 * io.spotwatch.monitor.DetectionWriter} then has each event stored.
 */
@NullMarked
package io.spotwatch.monitor;

import org.jspecify.annotations.NullMarked;
