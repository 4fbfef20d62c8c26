/** Every structure that is stored on members, as docs/format.md gives it. Does no I/O. */
@NullMarked
package org.wearaid.array.format;

import org.jspecify.annotations.NullMarked;
