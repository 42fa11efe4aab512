package io.spotwatch.ingest.logger;

import io.spotwatch.base.time.Dates;
import java.time.ZoneId;
import org.jspecify.annotations.Nullable;

/**
 * What a user has said of a logger's names.
 *
 * @param pattern null to recognise the usual forms
 * @param zone of the times in names that state none; null to refuse those names
 * @param dateOrder for dates that can be read both ways
 */
public record Naming(
    @Nullable NamePattern pattern, @Nullable ZoneId zone, Dates.@Nullable Order dateOrder) {}
