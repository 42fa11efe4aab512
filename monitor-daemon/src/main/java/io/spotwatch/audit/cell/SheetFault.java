package io.spotwatch.audit.cell;

/**
 * Why a sheet cannot be read. The message begins with the place, and lacks only the file's name.
 */
public final class SheetFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public SheetFault(String message) {
    super(message);
  }
}
