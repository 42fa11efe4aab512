package io.spotwatch.web;

import java.util.List;
import java.util.Locale;

/**
 * What a change would do.
 *
 * @param airings how many past airings it may change
 */
record Effect(long airings, List<String> sentences) {
  static String its(long airings) {
    return String.format(Locale.ROOT, "Its past airings (%,d)", airings);
  }
}
