/** Reads pages and commits from the members, verified, and rebuilt from parity where need be. */
@NullMarked
package org.wearaid.array.stripe;

import org.jspecify.annotations.NullMarked;
