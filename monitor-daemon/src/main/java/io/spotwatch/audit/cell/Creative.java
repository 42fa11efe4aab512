package io.spotwatch.audit.cell;

import org.jspecify.annotations.Nullable;

/** An ad, with its share of a rotation if one was given. */
public record Creative(String id, @Nullable Double sharePercent) {}
