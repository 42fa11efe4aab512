package io.spotwatch.audit.cell;

/** What a count is for. */
public enum Per {
  DAY,
  WEEK,
  FLIGHT
}
