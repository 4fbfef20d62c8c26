/** Reads the leaves of the map that are not in memory, for whoever is about to need them. */
@NullMarked
package org.wearaid.array.paging;

import org.jspecify.annotations.NullMarked;
