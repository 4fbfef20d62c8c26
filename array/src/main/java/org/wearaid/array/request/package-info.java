/** Turns reads and changes of any offset and length into work on whole pages. */
@NullMarked
package org.wearaid.array.request;

import org.jspecify.annotations.NullMarked;
