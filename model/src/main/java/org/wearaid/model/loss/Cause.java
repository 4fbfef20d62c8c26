package org.wearaid.model.loss;

/** The kinds of fault without which a stripe would not have been lost. */
public enum Cause {
  CHIP_BLOCK("chip+block"),
  CHIP_PAGE("chip+page"),
  CHIP_BLOCK_PAGE("chip+block+page"),
  BLOCK("block"),
  BLOCK_PAGE("block+page"),
  PAGE("page");

  private final String word;

  Cause(String word) {
    this.word = word;
  }

  public String word() {
    return word;
  }

  /** Whether it takes the stripes of a whole block, Kishani's BDL, and not just one, an SDL. */
  public boolean losesBlock() {
    return this == CHIP_BLOCK || this == BLOCK;
  }
}
