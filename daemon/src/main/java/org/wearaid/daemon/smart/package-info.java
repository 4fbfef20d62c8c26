/** Reads a real drive's wear from what smartctl prints. It runs smartctl, and opens no drive. */
@NullMarked
package org.wearaid.daemon.smart;

import org.jspecify.annotations.NullMarked;
