package io.spotwatch.base.io;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.FileSystemException;
import java.nio.file.NoSuchFileException;
import java.nio.file.NotDirectoryException;
import java.nio.file.Path;
import java.util.Objects;

/** Bad input. The message is for the user: it names the file, the cause and the remedy. */
public class InputException extends RuntimeException {
  private static final long serialVersionUID = 1L;

  public InputException(String message) {
    super(message);
  }

  public InputException(String message, Throwable cause) {
    super(message, cause);
  }

  public static InputException unreadable(Path file, IOException cause) {
    return new InputException(file + ": " + explain(cause), cause);
  }

  /** Any failure in one line, with the file's name if it has one. */
  public static String describe(Exception failure) {
    Throwable cause = failure instanceof UncheckedIOException ? failure.getCause() : failure;
    if (cause instanceof FileSystemException system && system.getFile() != null) {
      return system.getFile() + ": " + explain(system);
    }
    if (cause instanceof IOException trouble) {
      return explain(trouble);
    }
    return failure instanceof InputException
        ? String.valueOf(failure.getMessage())
        : failure.toString();
  }

  /** Words for an I/O failure, since the JDK's own message is often just the path. */
  public static String explain(IOException failure) {
    if (failure instanceof NoSuchFileException) {
      return "no such file or folder; check the path";
    }
    if (failure instanceof AccessDeniedException) {
      return "permission denied; give this user access to it";
    }
    if (failure instanceof FileAlreadyExistsException || failure instanceof NotDirectoryException) {
      return "a file is in the way of a folder; check the path";
    }
    if (failure instanceof FileSystemException system && system.getReason() != null) {
      return system.getReason();
    }
    return Objects.requireNonNullElse(failure.getMessage(), failure.toString());
  }

  /** The message of the failure that lies under all the others. */
  public static String rootMessage(Throwable failure) {
    return failure.getCause() == null
        ? String.valueOf(failure.getMessage())
        : rootMessage(failure.getCause());
  }
}
