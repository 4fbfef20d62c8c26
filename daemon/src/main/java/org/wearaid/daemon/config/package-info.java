/** The configuration file of {@code serve}. It reads that file, and opens nothing that it names. */
@NullMarked
package org.wearaid.daemon.config;

import org.jspecify.annotations.NullMarked;
