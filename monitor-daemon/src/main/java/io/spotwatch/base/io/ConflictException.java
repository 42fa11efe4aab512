package io.spotwatch.base.io;

/** A change that makes sense, but not in the state that its subject is in. */
public class ConflictException extends InputException {
  private static final long serialVersionUID = 1L;

  public ConflictException(String message) {
    super(message);
  }
}
