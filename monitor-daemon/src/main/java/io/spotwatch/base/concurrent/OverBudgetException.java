package io.spotwatch.base.concurrent;

/** Work for a user was refused or broken off. The message says why, and what to do. */
public final class OverBudgetException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  private final boolean isCallersShare;

  OverBudgetException(String message, boolean isCallersShare) {
    super(message);
    this.isCallersShare = isCallersShare;
  }

  /** Whether it is this caller who asks too much, and not all of them together. */
  public boolean isCallersShare() {
    return isCallersShare;
  }
}
