package io.spotwatch.ledger.objects;

import java.net.URI;
import org.jspecify.annotations.Nullable;

/**
 * An S3 bucket. Credentials come from the AWS SDK's usual sources.
 *
 * @param endpoint null for Amazon's own
 * @param prefix of every key: empty, or ending in a slash
 */
public record BucketSettings(
    String bucket, @Nullable URI endpoint, @Nullable String region, String prefix) {
  @Override
  public String toString() {
    return "the bucket "
        + bucket
        + (prefix.isEmpty() ? "" : "/" + prefix)
        + (endpoint == null ? "" : " at " + endpoint);
  }
}
