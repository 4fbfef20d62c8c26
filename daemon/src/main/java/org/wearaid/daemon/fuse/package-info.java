/** Shows any block device as one file, through jnr-fuse and libfuse 2. */
@NullMarked
package org.wearaid.daemon.fuse;

import org.jspecify.annotations.NullMarked;
