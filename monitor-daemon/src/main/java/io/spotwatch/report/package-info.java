/** What all reports share: broadcast days, dayparts and remarks on an airing. */
@NullMarked
package io.spotwatch.report;

import org.jspecify.annotations.NullMarked;
