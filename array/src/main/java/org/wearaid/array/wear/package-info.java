/**
 * Follows the members' wear, and keeps their wear-outs apart. It writes to nothing but the scratch
 * extent, and holds up nothing but clients' changes.
 */
@NullMarked
package org.wearaid.array.wear;

import org.jspecify.annotations.NullMarked;
