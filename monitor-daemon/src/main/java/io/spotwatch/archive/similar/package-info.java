/** Which ads resemble a clip without being the same recording. */
@NullMarked
package io.spotwatch.archive.similar;

import org.jspecify.annotations.NullMarked;
