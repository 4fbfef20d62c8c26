package org.wearaid.array.format;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The address and checksum of each page of a commit, in order. Immutable. */
public final class PageList {
  /** The address of a page that counts in parity but holds nothing of the volume. */
  public static final long NO_ADDRESS = (1L << 48) - 1;

  public static final int BYTES_PER_PAGE = 10;

  private final long[] addresses;
  private final int[] checksums;

  public PageList(long[] addresses, int[] checksums, int count) {
    this.addresses = Arrays.copyOf(addresses, count);
    this.checksums = Arrays.copyOf(checksums, count);
  }

  private PageList(int count) {
    this.addresses = new long[count];
    this.checksums = new int[count];
  }

  static PageList get(ByteBuffer in, int count, boolean withAddresses) {
    PageList pages = new PageList(count);
    for (int i = 0; i < count; i++) {
      pages.addresses[i] = withAddresses ? Page.getAddress(in) : NO_ADDRESS;
      pages.checksums[i] = in.getInt();
    }
    return pages;
  }

  void put(ByteBuffer out, boolean withAddresses) {
    for (int i = 0; i < checksums.length; i++) {
      if (withAddresses) {
        Page.putAddress(out, addresses[i]);
      }
      out.putInt(checksums[i]);
    }
  }

  public int count() {
    return checksums.length;
  }

  public long address(int index) {
    return addresses[index];
  }

  public int checksum(int index) {
    return checksums[index];
  }

  @Override
  public boolean equals(@Nullable Object object) {
    return object instanceof PageList other
        && Arrays.equals(addresses, other.addresses)
        && Arrays.equals(checksums, other.checksums);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(checksums);
  }
}
