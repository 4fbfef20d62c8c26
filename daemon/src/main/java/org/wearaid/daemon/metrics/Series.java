package org.wearaid.daemon.metrics;

import io.micrometer.core.instrument.Tags;

/** A metric with one set of labels. */
record Series(Metric metric, Tags labels) {}
