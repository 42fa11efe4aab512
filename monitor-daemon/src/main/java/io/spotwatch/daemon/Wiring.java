package io.spotwatch.daemon;

import io.micrometer.core.instrument.MeterRegistry;
import io.micrometer.core.instrument.binder.jvm.JvmGcMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmMemoryMetrics;
import io.micrometer.core.instrument.binder.jvm.JvmThreadMetrics;
import io.micrometer.core.instrument.binder.system.FileDescriptorMetrics;
import io.micrometer.core.instrument.binder.system.ProcessorMetrics;
import io.micrometer.core.instrument.binder.system.UptimeMetrics;
import io.micrometer.prometheusmetrics.PrometheusConfig;
import io.micrometer.prometheusmetrics.PrometheusMeterRegistry;
import io.spotwatch.event.EventSink;
import io.spotwatch.evidence.ClipEncoder;
import io.spotwatch.library.Library;
import io.spotwatch.library.LiveLibrary;
import io.spotwatch.match.Template;
import io.spotwatch.monitor.Monitor;
import io.spotwatch.monitor.MonitorSettings;
import io.spotwatch.store.CoverageLog;
import io.spotwatch.store.StorageAlarm;
import io.spotwatch.store.Store;
import io.spotwatch.store.TemplatePeriod;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The joints between the store and the monitor, which the daemon and {@code scan} both need. */
public final class Wiring {

  private Wiring() {}

  /** A monitor whose {@code sink} ends in a store, with evidence and a record of its templates. */
  public static Monitor storingMonitor(
      MonitorSettings settings,
      LiveLibrary library,
      Store store,
      EventSink sink,
      ClipEncoder encoder,
      StorageAlarm alarm,
      MeterRegistry meters) {
    store.onEvidenceShed(alarm::evidenceShed);
    Monitor monitor =
        new Monitor(
            settings,
            library,
            sink,
            new Monitor.EvidenceDesk(encoder, () -> store.folder().shortfallBytes() == 0),
            alarm,
            meters);
    CoverageLog log = new CoverageLog(store.database());
    library.subscribe(
        loading -> {
          Map<String, TemplatePeriod.Details> details = details(loading);
          Instant loadedAt = loading.loadedAt();
          monitor.inTurn(() -> log.useLibrary(details, loadedAt));
        });
    return monitor;
  }

  /** A registry that already holds the JVM's own metrics. */
  static PrometheusMeterRegistry meters() {
    PrometheusMeterRegistry meters = new PrometheusMeterRegistry(PrometheusConfig.DEFAULT);
    List.of(
            new JvmMemoryMetrics(),
            new JvmGcMetrics(),
            new JvmThreadMetrics(),
            new ProcessorMetrics(),
            new UptimeMetrics(),
            new FileDescriptorMetrics())
        .forEach(binder -> binder.bindTo(meters));
    return meters;
  }

  private static Map<String, TemplatePeriod.Details> details(Library library) {
    Map<String, TemplatePeriod.Details> details = new HashMap<>();
    for (Library.Entry entry : library.entries()) {
      Template template = entry.template();
      Template.Flight flight = template.flight();
      details.put(
          template.id(),
          new TemplatePeriod.Details(
              entry.contentId(),
              template.kind() == Template.Kind.MUSIC,
              template.metadata().get("advertiser"),
              flight.from(),
              flight.until(),
              flight.channels().stream().sorted().toList()));
    }
    return details;
  }
}
