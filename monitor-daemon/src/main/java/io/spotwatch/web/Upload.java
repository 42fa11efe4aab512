package io.spotwatch.web;

import io.javalin.http.Context;
import io.javalin.http.HttpResponseException;
import io.javalin.http.UploadedFile;
import io.spotwatch.base.concurrent.Allowance;
import io.spotwatch.base.io.InputException;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.commons.io.input.BoundedInputStream;

/** A file that was sent, held in a temporary file until it is closed. */
record Upload(String name, Path file, Map<String, String> fields) implements AutoCloseable {
  @Override
  public void close() throws IOException {
    Files.deleteIfExists(file);
  }

  <T> T fieldsAs(Class<T> type) throws IOException {
    return Bodies.bind(fields, type);
  }

  /**
   * Takes a file from a form's "file" field, or from the body itself, named by the "name"
   * parameter.
   */
  static Upload of(Context request, Path spool, long limitBytes) throws IOException {
    HttpResponseException tooLarge =
        new HttpResponseException(
            413, "The upload is over the limit of " + (limitBytes >> 20) + " MB");
    if (request.req().getContentLengthLong() > limitBytes + Bodies.MAX_BYTES) {
      throw tooLarge;
    }
    Allowance.beginTransfer();
    Map<String, String> fields = new LinkedHashMap<>();
    request
        .queryParamMap()
        .forEach((name, values) -> values.forEach(value -> fields.put(name, value)));
    Files.createDirectories(spool);
    UploadedFile part = null;
    if (request.isMultipartFormData()) {
      try {
        part = request.uploadedFile("file");
        Admission.noteFormRead(request);
        // The file's own field is listed too, with no value.
        request
            .formParamMap()
            .forEach((name, values) -> values.forEach(value -> fields.put(name, value)));
      } catch (Exception unreadable) {
        // Jetty wraps whatever went wrong, and a full disk is not the sender's fault.
        if (Files.getFileStore(spool).getUsableSpace() < request.req().getContentLengthLong()) {
          throw new IOException("No space left on device", unreadable);
        }
        throw new InputException(
            "The form is malformed, or over the limit of " + (limitBytes >> 20) + " MB",
            unreadable);
      }
    }
    String name =
        part != null
            ? part.filename()
            : request.isMultipartFormData() ? null : fields.remove("name");
    if (name == null || name.isBlank()) {
      throw new InputException(
          "Send the file in a form field called \"file\", or as the body with ?name=FILE");
    }
    Upload upload = new Upload(name, spool.resolve(UUID.randomUUID() + ".upload"), fields);
    try (InputStream content = part != null ? part.content() : request.bodyInputStream()) {
      if (Files.copy(
              BoundedInputStream.builder()
                  .setInputStream(content)
                  .setMaxCount(limitBytes + 1)
                  .get(),
              upload.file)
          > limitBytes) {
        throw tooLarge;
      }
      return upload;
    } catch (IOException | HttpResponseException failure) {
      upload.close();
      throw failure;
    }
  }
}
