/** HLS playlists (RFC 8216) and their segments, whether on a server or in a folder. */
@NullMarked
package io.spotwatch.audio.playlist;

import org.jspecify.annotations.NullMarked;
