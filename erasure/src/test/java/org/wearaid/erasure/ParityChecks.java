package org.wearaid.erasure;

import java.util.ArrayList;
import java.util.List;

/**
 * The oracle: a block's parity-check matrix, written down from the Javadoc of {@link Code}. It
 * shares no arithmetic with the main code. Cells are numbered in the order of the block.
 */
final class ParityChecks {
  private final int columns;
  private final int rows;
  private final List<int[]> equations = new ArrayList<>();

  ParityChecks(Level level, int columns, int rows) {
    this.columns = columns;
    this.rows = rows;
    for (int row = 0; row < rows; row++) {
      switch (level) {
        case STRIPE -> {}
        case MIRROR -> {
          for (int column = 0; column < columns / 2; column++) {
            int[] pair = newEquation();
            pair[column * rows + row] = 1;
            pair[(column + columns / 2) * rows + row] = 1;
          }
        }
        case RAID5 -> setPowers(newEquation(), row, columns, 1);
        case RAID6 -> {
          setPowers(newEquation(), row, columns - 1, 1);
          setPowers(newEquation(), row, columns - 2, 2);
          equations.getLast()[(columns - 1) * rows + row] = 1;
        }
        case PMDS -> setPowers(newEquation(), row, columns, 1);
      }
    }
    for (int row = 0; level == Level.PMDS && row < rows; row++) {
      setPowers(row % 4 == 0 ? newEquation() : equations.getLast(), row, columns - 1, 2);
    }
  }

  static int multiply(int a, int b) {
    int product = 0;
    for (int bit = 7; bit >= 0; bit--) {
      product <<= 1;
      if (product > 0xff) {
        product ^= 0x11d;
      }
      if (((b >> bit) & 1) == 1) {
        product ^= a;
      }
    }
    return product;
  }

  int count() {
    return equations.size();
  }

  boolean holdFor(byte[] block) {
    int cellBytes = block.length / (columns * rows);
    for (int[] equation : equations) {
      for (int i = 0; i < cellBytes; i++) {
        int sum = 0;
        for (int cell = 0; cell < equation.length; cell++) {
          if (equation[cell] != 0) {
            sum ^= multiply(equation[cell], block[cell * cellBytes + i] & 0xff);
          }
        }
        if (sum != 0) {
          return false;
        }
      }
    }
    return true;
  }

  /** Whether the other cells leave one value for each lost cell. */
  boolean determine(int[] lostByRow) {
    int lostCells = 0;
    for (int lost : lostByRow) {
      lostCells += Integer.bitCount(lost);
    }
    return lostCells <= count() && rank(lostByRow) == lostCells;
  }

  /** The rank of the part of the matrix that multiplies the lost cells, by Gauss's elimination. */
  int rank(int[] lostByRow) {
    List<int[]> unused = new ArrayList<>();
    equations.forEach(equation -> unused.add(equation.clone()));
    for (int cell = 0; cell < columns * rows; cell++) {
      if (((lostByRow[cell % rows] >>> (cell / rows)) & 1) == 1) {
        eliminate(unused, cell);
      }
    }
    return count() - unused.size();
  }

  private static void eliminate(List<int[]> unused, int cell) {
    int index = 0;
    while (index < unused.size() && unused.get(index)[cell] == 0) {
      index++;
    }
    if (index == unused.size()) {
      return;
    }
    int[] pivot = unused.remove(index);
    for (int[] equation : unused) {
      int factor = equation[cell];
      for (int i = cell; factor != 0 && i < equation.length; i++) {
        equation[i] = multiply(equation[i], pivot[cell]) ^ multiply(pivot[i], factor);
      }
    }
  }

  private int[] newEquation() {
    equations.add(new int[columns * rows]);
    return equations.getLast();
  }

  private void setPowers(int[] equation, int row, int count, int base) {
    int power = 1;
    for (int column = 0; column < count; column++) {
      equation[column * rows + row] = power;
      power = multiply(power, base);
    }
  }
}
