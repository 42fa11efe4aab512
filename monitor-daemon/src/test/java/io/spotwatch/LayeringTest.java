package io.spotwatch;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;

import com.tngtech.archunit.core.domain.JavaCall;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.properties.HasOwner;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import io.spotwatch.base.concurrent.Threads;
import java.time.Clock;
import java.time.Instant;
import java.util.List;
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

  /** Each uses only those before it. */
  private static final List<String> WINGS =
      List.of(
          "base", "audio", "ledger", "match", "ingest", "monitor", "kafka", "audit", "archive",
          "web", "app");

  @Test
  void everyClassIsInAWing() {
    classes().should().resideInAnyPackage(packages(String.join(" ", WINGS))).check(PRODUCT);
  }

  @Test
  void aWingUsesOnlyThoseBeforeIt() {
    for (int next = 1; next < WINGS.size(); next++) {
      noClasses()
          .that()
          .resideInAnyPackage(packages(WINGS.get(next - 1)))
          .should()
          .dependOnClassesThat()
          .resideInAnyPackage(packages(String.join(" ", WINGS.subList(next, WINGS.size()))))
          .check(PRODUCT);
    }
  }

  @Test
  void noPackagesFormACycle() {
    slices().matching("io.spotwatch.(**)").should().beFreeOfCycles().check(PRODUCT);
  }

  @Test
  void theMatcherHasNoFilesThreadsOrClocks() {
    noClasses()
        .that()
        .resideInAnyPackage(packages("match"))
        .and()
        .resideOutsideOfPackages(packages("match.library"))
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
        .resideOutsideOfPackages(packages("base.concurrent"))
        .and()
        // These only wait on a child process or on its sockets, and end with it.
        .haveNameNotMatching(".*\\.(FfmpegProcess|FullBandTap|CodecHost|InputPump|RtmpsTunnel)")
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
        .resideInAnyPackage(packages("ledger ingest monitor kafka archive web app.daemon"))
        .and()
        .resideOutsideOfPackages(packages("archive.similar"))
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
  void sqlStaysInTheLedger() {
    noClasses()
        .that()
        .resideOutsideOfPackages(packages("ledger"))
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
