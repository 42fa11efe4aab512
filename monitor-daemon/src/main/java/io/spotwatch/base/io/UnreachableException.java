package io.spotwatch.base.io;

import java.io.IOException;

/** A server that we depend on is away, or refuses work for now. The message holds no secret. */
public final class UnreachableException extends IOException {
  private static final long serialVersionUID = 1L;

  public UnreachableException(String message) {
    super(Secrets.redact(message));
  }

  /** Whether a failure is one of these, wrapped or not. */
  public static boolean is(Exception failure) {
    return failure instanceof UnreachableException
        || failure.getCause() instanceof UnreachableException;
  }
}
