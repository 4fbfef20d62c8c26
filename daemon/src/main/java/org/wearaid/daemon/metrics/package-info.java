/**
 * Metrics for Prometheus. It is handed readings of an array, and never calls the engine or a drive
 * on behalf of a scrape. The only package that knows Micrometer.
 */
@NullMarked
package org.wearaid.daemon.metrics;

import org.jspecify.annotations.NullMarked;
