/** What is known of a drive's wear, and the policies that act on it. No I/O. */
@NullMarked
package org.wearaid.model.wear;

import org.jspecify.annotations.NullMarked;
