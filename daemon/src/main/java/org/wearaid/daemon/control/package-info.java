/** The control socket, from both ends. Carries JSON, and knows nothing of arrays. */
@NullMarked
package org.wearaid.daemon.control;

import org.jspecify.annotations.NullMarked;
