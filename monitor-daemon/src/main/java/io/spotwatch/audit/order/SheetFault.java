package io.spotwatch.audit.order;

/**
 * Why a sheet cannot be read. The message begins with the place, and lacks only the file's name.
 */
final class SheetFault extends RuntimeException {
  private static final long serialVersionUID = 1L;

  SheetFault(String message) {
    super(message);
  }
}
