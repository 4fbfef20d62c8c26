/** Makes and removes the kernel's block devices for a served volume. Runs in the client. */
@NullMarked
package org.wearaid.daemon.attach;

import org.jspecify.annotations.NullMarked;
