package io.spotwatch.monitor;

import io.micrometer.core.instrument.MeterRegistry;
import io.spotwatch.evidence.EvidenceRecorder;
import io.spotwatch.library.Library;
import io.spotwatch.source.Feed;
import java.util.List;
import java.util.concurrent.atomic.DoubleAdder;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * What all channels share.
 *
 * @param recorder null when no evidence is kept
 */
record Services(
    MonitorSettings settings,
    Supplier<Library> library,
    Scheduler scheduler,
    @Nullable EvidenceRecorder recorder,
    DetectionWriter clerk,
    MeterRegistry meters,
    DoubleAdder matchedSeconds,
    List<BiConsumer<String, Feed>> feedListeners) {}
