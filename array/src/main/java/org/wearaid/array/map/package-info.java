/** Where each page is and what each segment holds, in memory. Does no I/O. */
@NullMarked
package org.wearaid.array.map;

import org.jspecify.annotations.NullMarked;
