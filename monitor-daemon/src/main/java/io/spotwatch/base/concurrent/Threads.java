package io.spotwatch.base.concurrent;

/** Makes threads, and marks what their log lines are about. */
public final class Threads {
  /** The logging context's key for the channel that a line is about. */
  public static final String CHANNEL = "channel";

  private Threads() {}

  /**
   * A thread that does not keep the process alive, not yet started. Outside this package it is only
   * for draining a child process's pipe; all else is a {@link Worker}.
   */
  public static Thread daemon(String name, Runnable task) {
    Thread thread = new Thread(task, name);
    thread.setDaemon(true);
    return thread;
  }

  /** Runs a task as the process ends, unless it is killed. */
  public static void atExit(Runnable task) {
    Runtime.getRuntime().addShutdownHook(daemon("end", task));
  }
}
