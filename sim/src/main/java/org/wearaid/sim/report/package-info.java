/** Results as one HTML file that needs nothing else. Touches only that file. */
@NullMarked
package org.wearaid.sim.report;

import org.jspecify.annotations.NullMarked;
