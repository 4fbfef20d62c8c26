package org.wearaid.daemon.member;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.lang.foreign.MemorySegment;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.LongUnaryOperator;
import java.util.stream.LongStream;
import org.wearaid.block.BlockDevice;
import org.wearaid.block.Pending;

/** Recognises what other software has left on a drive, and erases the marks. */
final class Signatures {
  private static final int KIB = 1024;

  /** How much of each end is examined. */
  private static final int WINDOW_BYTES = 1024 * KIB;

  /** How much of each end is erased. The farthest mark is LUKS2's second header, up to 4 MiB in. */
  private static final long ERASE_BYTES = 8 * 1024 * KIB;

  private static final String MD = "an md RAID member";
  private static final String MD_MAGIC = "\u00fcN+\u00a9";
  private static final String GPT = "a GPT partition table";
  private static final String FAT = "a FAT file system";

  /** Containers come before what they may show through, and boot sectors before the MBR. */
  private static final List<Signature> KNOWN =
      List.of(
          at(MD, MD_MAGIC, 0, 4 * KIB),
          new Signature(MD, MD_MAGIC, List.of(size -> (size - 8 * KIB) & -(4 * KIB))),
          new Signature(MD, MD_MAGIC, List.of(size -> (size - 64 * KIB) & -(64 * KIB))),
          at("a LUKS volume", "LUKS\u00ba\u00be", 0),
          at("an LVM physical volume", "LABELONE", 0, 512, 1024, 1536),
          at("a bcache or bcachefs member", "\u00c6\u0085s\u00f6", 4 * KIB + 24),
          at("a Ceph BlueStore device", "bluestore block device", 0),
          at("a qcow image", "QFI\u00fb", 0),
          at("an ISO 9660 image", "CD001", 32 * KIB + 1),
          at(GPT, "EFI PART", 512, 4 * KIB),
          at("an XFS file system", "XFSB", 0),
          at("a btrfs file system", "_BHRfS_M", 64 * KIB + 64),
          at("an F2FS file system", "\u0010 \u00f5\u00f2", KIB),
          at("an NTFS file system", "NTFS    ", 3),
          at("an exFAT file system", "EXFAT   ", 3),
          at(FAT, "FAT1", 54),
          at(FAT, "FAT32   ", 82),
          at("swap space", "SWAPSPACE2", 4 * KIB - 10, 16 * KIB - 10, 64 * KIB - 10),
          at(
              "a ZFS pool member",
              "\u000c\u00b1\u00ba\0\0\0\0\0",
              LongStream.range(128, 256).map(slot -> slot * KIB).toArray()),
          at("an ext2, ext3 or ext4 file system", "S\u00ef", KIB + 56),
          at("an MBR partition table", "U\u00aa", 510),
          new Signature(GPT, "EFI PART", List.of(size -> size - 512, size -> size - 4 * KIB)));

  /**
   * A mark that names what holds it.
   *
   * @param magic its bytes, one to a character
   * @param places each gives an offset from the drive's size
   */
  private record Signature(String content, String magic, List<LongUnaryOperator> places) {}

  private Signatures() {}

  private static Signature at(String content, String magic, long... offsets) {
    return new Signature(
        content,
        magic,
        Arrays.stream(offsets).<LongUnaryOperator>mapToObj(offset -> _ -> offset).toList());
  }

  /** Names what the device holds, unless it looks blank. */
  static Optional<String> find(BlockDevice device) throws IOException {
    long sizeBytes = device.sizeBytes();
    int windowBytes = (int) Math.min(WINDOW_BYTES, sizeBytes);
    long tailOffset = sizeBytes - windowBytes;
    String head = read(device, 0, windowBytes);
    String tail = read(device, tailOffset, windowBytes);
    for (Signature signature : KNOWN) {
      for (LongUnaryOperator place : signature.places()) {
        long offset = place.applyAsLong(sizeBytes);
        if (offset < windowBytes
            ? head.startsWith(signature.magic(), (int) offset)
            : tail.startsWith(signature.magic(), (int) (offset - tailOffset))) {
          return Optional.of(signature.content());
        }
      }
    }
    // Some drives read as all ones where they were never written.
    boolean blank = head.chars().allMatch(c -> c == 0) || head.chars().allMatch(c -> c == 0xff);
    return blank ? Optional.empty() : Optional.of("data of an unknown kind");
  }

  private static String read(BlockDevice device, long offsetBytes, int lengthBytes)
      throws IOException {
    byte[] bytes = new byte[lengthBytes];
    Pending read = new Pending();
    device.read(offsetBytes, MemorySegment.ofArray(bytes), read);
    read.await();
    return new String(bytes, ISO_8859_1);
  }

  /** Zeroes both ends. The next flush makes that durable. */
  static void erase(BlockDevice device) throws IOException {
    long lengthBytes = Math.min(ERASE_BYTES, device.sizeBytes());
    for (long offsetBytes : new long[] {0, device.sizeBytes() - lengthBytes}) {
      Pending zeroed = new Pending();
      device.writeZeroes(offsetBytes, lengthBytes, true, zeroed);
      zeroed.await();
    }
  }
}
