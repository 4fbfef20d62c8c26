/**
 * Decides which misses enter a cache. It sees page numbers only: no data, no I/O and no clock. Its
 * memory is fixed when it is made.
 */
@NullMarked
package org.wearaid.array.tier.admit;

import org.jspecify.annotations.NullMarked;
