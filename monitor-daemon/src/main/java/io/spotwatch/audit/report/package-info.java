/** What all reports share: broadcast days, dayparts and remarks on an airing. */
@NullMarked
package io.spotwatch.audit.report;

import org.jspecify.annotations.NullMarked;
