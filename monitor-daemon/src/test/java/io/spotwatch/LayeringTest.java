package io.spotwatch;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;

import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.properties.HasOwner;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.spotwatch.base.concurrent.Threads;
import java.time.Clock;
import java.time.Instant;
import java.util.Map;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Holds the arrows of docs/architecture.md. */
class LayeringTest {
  private static final JavaClasses PRODUCT =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("io.spotwatch");

  private static final String BASE = "io time concurrent event";
  private static final String BELOW_WEB =
      BASE
          + " net sheet audio feature match library source logger evidence monitor store kafka report order reconcile archive similar discovery access alert";
  private static final Map<String, String> MAY_USE =
      Map.ofEntries(
          Map.entry("io", ""),
          Map.entry("time", ""),
          Map.entry("event", ""),
          Map.entry("simd", ""),
          Map.entry("concurrent", "io time"),
          Map.entry("net", "io concurrent"),
          Map.entry("sheet", "io time concurrent"),
          Map.entry("audio", "io concurrent simd"),
          Map.entry("feature", "simd audio"),
          Map.entry("match", "audio feature"),
          Map.entry("library", "io time concurrent sheet audio match"),
          Map.entry("source", "io time concurrent net audio"),
          Map.entry("store", BASE),
          Map.entry("logger", BASE + " audio match library source store"),
          Map.entry("evidence", BASE + " audio source store"),
          Map.entry("monitor", BASE + " audio feature match library source evidence store"),
          Map.entry("kafka", BASE + " audio match source library store"),
          Map.entry("capture", BASE + " audio source kafka"),
          Map.entry("report", "io time event sheet store"),
          Map.entry("order", "io time concurrent event sheet report"),
          Map.entry("reconcile", "io time concurrent event sheet store report order"),
          Map.entry("archive", BASE + " audio feature match library source evidence monitor store"),
          Map.entry("discovery", BASE + " audio feature match library source store archive"),
          Map.entry("similar", "io audio feature match library"),
          Map.entry("access", "io time store"),
          Map.entry("alert", BASE + " net store monitor order reconcile"),
          Map.entry("web", BELOW_WEB),
          Map.entry("config", BELOW_WEB + " web"),
          Map.entry("daemon", BELOW_WEB + " web config capture"),
          Map.entry("demo", BELOW_WEB + " web config daemon"),
          Map.entry("cli", BELOW_WEB + " web config daemon demo"));

  @Test
  void everyPackageHasItsPlace() {
    classes()
        .should()
        .resideInAnyPackage(packages(String.join(" ", MAY_USE.keySet())))
        .check(PRODUCT);
  }

  @Test
  void packagesUseOnlyWhatLiesBelowThem() {
    MAY_USE.forEach(
        (name, allowed) ->
            noClasses()
                .that()
                .resideInAnyPackage(packages(name))
                .should()
                .dependOnClassesThat(
                    JavaClass.Predicates.resideInAPackage("io.spotwatch..")
                        .and(
                            JavaClass.Predicates.resideOutsideOfPackages(
                                packages(name + " " + allowed))))
                .check(PRODUCT));
  }

  @Test
  void theMatchersStagesUseOnlyEarlierOnes() {
    Map.of(
            "match.spot",
            "match.track match.decide match.sizing",
            "match.track",
            "match.decide match.sizing",
            "match.decide",
            "match.sizing")
        .forEach(
            (stage, later) ->
                noClasses()
                    .that()
                    .resideInAnyPackage(packages(stage))
                    .should()
                    .dependOnClassesThat()
                    .resideInAnyPackage(packages(later))
                    .check(PRODUCT));
  }

  @Test
  void theMatcherHasNoFilesThreadsOrClocks() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("match feature"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("java.io..", "java.nio.file..", "java.net..", "org.slf4j..")
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Thread.class, Clock.class)
        .orShould()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .check(PRODUCT);
  }

  @Test
  void onlyTheSupervisorRunsThreads() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("concurrent"))
        .and()
        // These only wait on a child process or on its sockets, and end with it.
        .haveNameNotMatching(".*\\.(FfmpegProcess|CodecHost|InputPump|RtmpsTunnel)")
        .should()
        .callConstructorWhere(
            JavaCall.Predicates.target(
                HasOwner.Predicates.With.owner(JavaClass.Predicates.assignableTo(Thread.class))))
        .orShould()
        .callMethod(Threads.class, "daemon", String.class, Runnable.class)
        .orShould()
        .dependOnClassesThat()
        .belongToAnyOf(Executors.class, ExecutorService.class)
        .check(PRODUCT);
  }

  @Test
  void workersTakeTheTimeFromTheInjectedClock() {
    noClasses()
        .that()
        .resideInAnyPackage(
            packages(
                "source logger evidence monitor store kafka capture archive discovery alert web daemon"))
        .should()
        .callMethod(System.class, "nanoTime")
        .orShould()
        .callMethod(System.class, "currentTimeMillis")
        .orShould()
        .callMethod(Instant.class, "now")
        .orShould()
        .accessField(io.spotwatch.base.time.Clock.class, "SYSTEM")
        .check(PRODUCT);
  }

  @Test
  void sqlStaysInTheStore() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("store"))
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.jdbi..", "java.sql..", "org.sqlite..")
        .check(PRODUCT);
  }

  @Test
  void onlyTheEmbeddedBrokerUsesTheBrokersJars() {
    noClasses()
        .that()
        .doNotHaveSimpleName("EmbeddedBroker")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("kafka..", "org.apache.kafka.metadata..", "org.apache.kafka.server..")
        .check(PRODUCT);
  }

  private static String[] packages(String names) {
    return Pattern.compile(" ")
        .splitAsStream(names)
        .filter(name -> !name.isEmpty())
        .map(name -> "io.spotwatch." + name + "..")
        .toArray(String[]::new);
  }
}
