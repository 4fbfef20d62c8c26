package org.wearaid.model.wear;

/** Where in the scratch extent a dummy write goes. */
public enum DummyPattern {
  RANDOM_PAGE,
  REPEAT_LAST
}
