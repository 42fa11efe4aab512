/** Where clips, masters and the archive are kept: a folder, or a bucket. */
@NullMarked
package io.spotwatch.ledger.objects;

import org.jspecify.annotations.NullMarked;
