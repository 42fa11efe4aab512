package io.spotwatch.support;

import io.spotwatch.base.concurrent.Threads;
import io.spotwatch.ledger.objects.BucketSettings;
import io.spotwatch.ledger.objects.BucketStore;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import software.amazon.awssdk.regions.Region;
import software.amazon.awssdk.services.s3.S3Client;

/** A real S3-compatible server on loopback, which is SeaweedFS, with one bucket. */
public final class ObjectServer implements AutoCloseable {
  public static final String SECRET = "s3-secret-91c4";

  /** What a daemon needs, and it asks no other host for any. */
  public static final Map<String, String> ENVIRONMENT =
      Map.of(
          "AWS_ACCESS_KEY_ID",
          "tester",
          "AWS_SECRET_ACCESS_KEY",
          SECRET,
          "AWS_EC2_METADATA_DISABLED",
          "true");

  private static final String BUCKET = "spotwatch";

  private static ObjectServer shared;

  static {
    System.setProperty("aws.accessKeyId", "tester");
    System.setProperty("aws.secretAccessKey", SECRET);
    System.setProperty("aws.disableEc2Metadata", "true");
  }

  private final List<String> command =
      new ArrayList<>(
          List.of(
              Tools.need(
                      "weed",
                      Stream.of(
                          Path.of(
                              System.getProperty("user.home"), ".cache/spotwatch/seaweedfs/bin")),
                      "install SeaweedFS, as .ci/run does")
                  .toString()));
  private final URI endpoint = URI.create("http://127.0.0.1:" + Tools.freePort());
  private final Path folder;
  private Process process;

  public ObjectServer() {
    try {
      folder = Files.createTempDirectory("objects");
      Files.writeString(
          folder.resolve("s3.json"),
          """
 {"identities": [{"name": "tester", "credentials": [{"accessKey": "tester", "secretKey": "%s"}], "actions": ["Admin", "Read", "Write", "List"]}]}
 """
              .formatted(SECRET));
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    Collections.addAll(
        command,
        "-logtostderr",
        "server",
        "-dir=" + folder,
        "-ip=127.0.0.1",
        "-ip.bind=127.0.0.1",
        "-master.telemetry=false",
        "-master.volumeSizeLimitMB=2000",
        "-master.electionTimeout=500ms",
        "-master.heartbeatInterval=100ms",
        "-volume.max=100",
        "-s3",
        "-s3.config=" + folder.resolve("s3.json"),
        "-s3.port=" + endpoint.getPort(),
        "-s3.port.iceberg=0",
        "-s3.localSocket=" + folder.resolve("s3.sock"),
        "-filer.localSocket=" + folder.resolve("filer.sock"));
    Stream.of(
            "master.port",
            "master.port.grpc",
            "volume.port",
            "volume.port.grpc",
            "filer.port",
            "filer.port.grpc",
            "s3.port.grpc")
        .forEach(port -> command.add("-" + port + "=" + Tools.freePort()));
    Threads.atExit(this::close);
    start();
  }

  /** The one that the tests of this JVM share, which none may stop. */
  public static synchronized ObjectServer shared() {
    shared = shared == null ? new ObjectServer() : shared;
    return shared;
  }

  public BucketSettings newPlace() {
    return new BucketSettings(BUCKET, endpoint, null, UUID.randomUUID() + "/");
  }

  public static String yaml(BucketSettings place) {
    return "objects: {bucket: %s, endpoint: \"%s\", prefix: %s}\n"
        .formatted(place.bucket(), place.endpoint(), place.prefix());
  }

  /** Returns once it takes objects. */
  public void start() {
    try {
      process =
          new ProcessBuilder(command)
              .directory(folder.toFile())
              .redirectErrorStream(true)
              .redirectOutput(folder.resolve("log").toFile())
              .start();
    } catch (IOException failure) {
      throw new UncheckedIOException(failure);
    }
    try (S3Client client =
            S3Client.builder()
                .endpointOverride(endpoint)
                .forcePathStyle(true)
                .region(Region.US_EAST_1)
                .build();
        BucketStore bucket = new BucketStore(new BucketSettings(BUCKET, endpoint, null, ""))) {
      Product.eventually()
          .ignoreExceptions()
          .untilAsserted(
              () -> {
                if (client.listBuckets().buckets().isEmpty()) {
                  client.createBucket(request -> request.bucket(BUCKET));
                }
                bucket.put("probe", new byte[2000]);
              });
    }
  }

  public void kill() {
    process.destroyForcibly().onExit().join();
  }

  @Override
  public void close() {
    kill();
    FileUtils.deleteQuietly(folder.toFile());
  }
}
