package io.spotwatch.support;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.ledger.StoreReader;
import io.spotwatch.ledger.StoreSettings;
import io.spotwatch.ledger.engine.ServerSettings;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Objects;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.jdbi.v3.core.Jdbi;

/** A real PostgreSQL on loopback, with a folder of its own. */
public final class PostgresServer implements AutoCloseable {
  public static final String PASSWORD = "pg-secret-7f3a";

  private static final String USER = "spotwatch";

  private static PostgresServer shared;

  private final Path programs =
      Tools.need(
          "pg_ctl",
          Stream.of(
                  Objects.requireNonNullElse(
                      new File("/usr/lib/postgresql").listFiles(), new File[0]))
              .map(version -> version.toPath().resolve("bin")),
          "install the package postgresql");
  private final int port = Tools.freePort();
  private final Path folder;
  private final String options;
  private int databases;
  private boolean hasTemplate;

  /** {@code options} are the server's, like "-c fsync=off". */
  public PostgresServer(String options) {
    this.options = options;
    try {
      folder = Files.createTempDirectory("postgres");
      Files.setPosixFilePermissions(folder, PosixFilePermissions.fromString("rwxrwxrwx"));
      run(
          "initdb",
          "-D",
          folder.resolve("data"),
          "-U",
          USER,
          "-E",
          "UTF8",
          "--no-locale",
          "--no-sync",
          "-A",
          "scram-sha-256",
          "--pwfile",
          Files.writeString(folder.resolve("password"), PASSWORD));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    Threads.atExit(this::close);
    start();
  }

  /** The one that the tests of this JVM share, which none may stop. */
  public static synchronized PostgresServer shared() {
    shared = shared == null ? new PostgresServer("-c fsync=off -c max_connections=300") : shared;
    return shared;
  }

  /** One that {@code hasTables} is ready far sooner. */
  public synchronized ServerSettings newDatabase(boolean hasTables) {
    if (hasTables && !hasTemplate) {
      create("migrated", "template0");
      new StoreReader(new StoreSettings(folder, settings("migrated"), null)).close();
      execute("SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = 'migrated'");
      hasTemplate = true;
    }
    return create("site" + ++databases, hasTables ? "migrated" : "template0");
  }

  public static String yaml(ServerSettings database) {
    return "database: {url: \"%s\", user: %s, password: %s}\n"
        .formatted(database.url(), database.user(), database.password());
  }

  public void start() {
    run(
        "pg_ctl",
        "start",
        "-w",
        "-t",
        300,
        "-D",
        folder.resolve("data"),
        "-l",
        folder.resolve("log"),
        "-o",
        "-p %d -c listen_addresses=127.0.0.1 -c unix_socket_directories= %s"
            .formatted(port, options));
  }

  /** As in a crash. */
  public void kill() {
    run("pg_ctl", "stop", "-m", "immediate", "-D", folder.resolve("data"));
  }

  @Override
  public synchronized void close() {
    if (Files.exists(folder.resolve("data/postmaster.pid"))) {
      kill();
    }
    FileUtils.deleteQuietly(folder.toFile());
  }

  private ServerSettings create(String name, String template) {
    execute("CREATE DATABASE " + name + " TEMPLATE " + template);
    return settings(name);
  }

  private void execute(String sql) {
    Jdbi.create(settings("postgres").url(), USER, PASSWORD)
        .useHandle(handle -> handle.execute(sql));
  }

  private ServerSettings settings(String name) {
    return new ServerSettings("jdbc:postgresql://127.0.0.1:" + port + "/" + name, USER, PASSWORD);
  }

  /** PostgreSQL does not run as root. */
  private void run(String program, Object... arguments) {
    try {
      Tools.run(
          Stream.of(
                  Stream.of("env", "-C", "/"),
                  System.getProperty("user.name").equals("root")
                      ? Stream.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups")
                      : Stream.empty(),
                  Stream.of(programs.toRealPath().resolveSibling(program)),
                  Stream.of(arguments))
              .flatMap(part -> part)
              .toArray());
    } catch (IOException | InterruptedException failure) {
      throw new IllegalStateException(failure);
    }
  }
}
