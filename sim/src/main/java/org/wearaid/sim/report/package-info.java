/** Results as one HTML file that needs nothing else. Touches only that file and its draft. */
@NullMarked
package org.wearaid.sim.report;

import org.jspecify.annotations.NullMarked;
