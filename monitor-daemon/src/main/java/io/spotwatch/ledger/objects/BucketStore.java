package io.spotwatch.ledger.objects;

import io.spotwatch.base.io.InputException;
import io.spotwatch.base.io.UnreachableException;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Iterator;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.function.Supplier;
import org.apache.commons.io.function.IOConsumer;
import org.apache.commons.io.input.ProxyInputStream;
import software.amazon.awssdk.core.checksums.RequestChecksumCalculation;
import software.amazon.awssdk.core.checksums.ResponseChecksumValidation;
import software.amazon.awssdk.core.exception.SdkException;
import software.amazon.awssdk.core.sync.RequestBody;
import software.amazon.awssdk.http.apache5.Apache5HttpClient;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.LegacyMd5Plugin;
import software.amazon.awssdk.services.s3.S3Client;
import software.amazon.awssdk.services.s3.S3ClientBuilder;
import software.amazon.awssdk.services.s3.model.DeleteObjectsResponse;
import software.amazon.awssdk.services.s3.model.ListObjectsV2Response;
import software.amazon.awssdk.services.s3.model.NoSuchKeyException;
import software.amazon.awssdk.services.s3.model.ObjectIdentifier;
import software.amazon.awssdk.services.s3.model.S3Exception;

/** Objects in an S3-compatible bucket. Whatever it refuses is an {@link UnreachableException}. */
public final class BucketStore implements ObjectStore {
  private static final int MAX_DELETES = 1000;

  private final BucketSettings settings;
  private final S3Client client;

  /** Connects at its first use. */
  public BucketStore(BucketSettings settings) {
    this.settings = settings;
    S3ClientBuilder builder =
        S3Client.builder()
            .httpClientBuilder(
                Apache5HttpClient.builder()
                    .connectionTimeout(Duration.ofSeconds(3))
                    .socketTimeout(Duration.ofSeconds(15)))
            .overrideConfiguration(more -> more.retryStrategy(retries -> retries.maxAttempts(2)))
            // Stores other than Amazon's may know neither its newer checksums nor its chunks. The
            // signature covers the content.
            .requestChecksumCalculation(RequestChecksumCalculation.WHEN_REQUIRED)
            .responseChecksumValidation(ResponseChecksumValidation.WHEN_REQUIRED)
            .addPlugin(LegacyMd5Plugin.create())
            .serviceConfiguration(s3 -> s3.chunkedEncodingEnabled(false));
    if (settings.endpoint() != null) {
      builder
          .endpointOverride(settings.endpoint())
          .forcePathStyle(true)
          .region(Region.of(Objects.requireNonNullElse(System.getenv("AWS_REGION"), "us-east-1")));
    }
    Optional.ofNullable(settings.region()).map(Region::of).ifPresent(builder::region);
    try {
      client = builder.build();
    } catch (SdkException noRegion) {
      throw new InputException(
          this
              + " has no region; set objects.region, or objects.endpoint for a store other than Amazon's");
    }
  }

  /**
   * Makes sure that it can be used.
   *
   * @throws InputException if the server answers that it cannot
   */
  public void check() throws UnreachableException {
    try {
      client.listObjectsV2(
          request -> request.bucket(settings.bucket()).prefix(settings.prefix()).maxKeys(1));
      client.headBucket(request -> request.bucket(settings.bucket()));
    } catch (SdkException failure) {
      int status = failure instanceof S3Exception answer ? answer.statusCode() : 0;
      if (status == 404) {
        throw new InputException(this + " does not exist; create it, or correct objects.bucket");
      } else if (status >= 300 && status < 500) {
        throw new InputException(
            this
                + " refuses us ("
                + causeOf(failure)
                + "); check AWS_ACCESS_KEY_ID, AWS_SECRET_ACCESS_KEY, objects.region and the bucket's policy");
      } else if (String.valueOf(failure.getMessage()).startsWith("Unable to load credentials")) {
        throw new InputException(
            "there are no credentials for "
                + this
                + "; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or give this host a role");
      }
      throw away(failure);
    }
  }

  @Override
  public void put(String key, Path file) throws IOException {
    try {
      call(
          key,
          () ->
              client.putObject(
                  request -> request.bucket(settings.bucket()).key(settings.prefix() + key),
                  RequestBody.fromFile(file)));
    } catch (UncheckedIOException unreadable) {
      throw Objects.requireNonNull(unreadable.getCause());
    }
  }

  @Override
  public InputStream open(String key, long fromByte, long toByte) throws IOException {
    String range =
        toByte == Long.MAX_VALUE
            ? (fromByte == 0 ? null : "bytes=" + fromByte + "-")
            : "bytes=" + fromByte + "-" + (toByte - 1);
    return new ProxyInputStream(
        call(
            key,
            () ->
                client.getObject(
                    request ->
                        request
                            .bucket(settings.bucket())
                            .key(settings.prefix() + key)
                            .range(range)))) {
      /** A connection that breaks says nothing against the object. */
      @Override
      protected void handleIOException(IOException failure) throws IOException {
        throw away(failure);
      }
    };
  }

  @Override
  public OptionalLong size(String key) throws IOException {
    try {
      return OptionalLong.of(
          call(
                  key,
                  () ->
                      client.headObject(
                          request ->
                              request.bucket(settings.bucket()).key(settings.prefix() + key)))
              .contentLength());
    } catch (NoSuchFileException gone) {
      return OptionalLong.empty();
    }
  }

  @Override
  public void delete(List<String> keys) throws IOException {
    for (int from = 0; from < keys.size(); from += MAX_DELETES) {
      List<ObjectIdentifier> some =
          keys.stream()
              .skip(from)
              .limit(MAX_DELETES)
              .map(key -> ObjectIdentifier.builder().key(settings.prefix() + key).build())
              .toList();
      DeleteObjectsResponse answer =
          call(
              "",
              () ->
                  client.deleteObjects(
                      request ->
                          request
                              .bucket(settings.bucket())
                              .delete(all -> all.objects(some).quiet(true))));
      if (!answer.errors().isEmpty()) {
        throw new UnreachableException(
            this
                + " would not delete an object ("
                + answer.errors().get(0).code()
                + "); check its policy");
      }
    }
  }

  @Override
  public List<String> folders(String folder) throws IOException {
    String prefix = settings.prefix() + folder + "/";
    return call(
        folder,
        () ->
            client
                .listObjectsV2Paginator(
                    request -> request.bucket(settings.bucket()).prefix(prefix).delimiter("/"))
                .commonPrefixes()
                .stream()
                .map(
                    inner -> inner.prefix().substring(prefix.length(), inner.prefix().length() - 1))
                .toList());
  }

  @Override
  public void list(String folder, IOConsumer<List<Item>> batches) throws IOException {
    Iterator<ListObjectsV2Response> pages =
        client
            .listObjectsV2Paginator(
                request ->
                    request.bucket(settings.bucket()).prefix(settings.prefix() + folder + "/"))
            .iterator();
    while (pages.hasNext()) {
      batches.accept(
          call(folder, pages::next).contents().stream()
              .filter(found -> !found.key().endsWith("/"))
              .map(
                  found ->
                      new Item(
                          found.key().substring(settings.prefix().length()),
                          found.size(),
                          found.lastModified()))
              .toList());
    }
  }

  @Override
  public String locate(String key) {
    return "s3://" + settings.bucket() + "/" + settings.prefix() + key;
  }

  @Override
  public boolean isRemote() {
    return true;
  }

  @Override
  public String toString() {
    return settings.toString();
  }

  @Override
  public void close() {
    client.close();
  }

  private <T> T call(String key, Supplier<T> request) throws IOException {
    try {
      return request.get();
    } catch (NoSuchKeyException gone) {
      throw new NoSuchFileException(locate(key));
    } catch (SdkException | IllegalStateException failure) {
      throw failure instanceof S3Exception answer && answer.statusCode() == 416
          ? new EOFException(locate(key) + ": the file is cut short")
          : away(failure);
    }
  }

  private UnreachableException away(Exception failure) {
    return new UnreachableException(
        this
            + (failure instanceof S3Exception
                ? " fails (" + causeOf(failure) + "); check that it has room, and its policy"
                : " cannot be reached ("
                    + causeOf(failure)
                    + "); check that it runs, and objects.endpoint"));
  }

  /** The server's own words may quote the key that we signed with. */
  private static String causeOf(Exception failure) {
    return failure instanceof S3Exception answer
        ? (answer.statusCode() + " " + Objects.toString(answer.awsErrorDetails().errorCode(), ""))
            .strip()
        : String.valueOf(failure.getMessage()).startsWith("Unable to load credentials")
            ? "there are no credentials"
            : InputException.rootMessage(failure);
  }
}
