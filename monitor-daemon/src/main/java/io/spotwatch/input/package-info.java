/**
 * Files as people save them: encodings, spreadsheets, dates, and the error that bad input earns.
 */
@NullMarked
package io.spotwatch.input;

import org.jspecify.annotations.NullMarked;
