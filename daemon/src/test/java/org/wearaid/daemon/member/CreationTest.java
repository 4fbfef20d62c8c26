package org.wearaid.daemon.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.io.IOException;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.wearaid.array.CreateOptions;
import org.wearaid.block.linux.Access;
import org.wearaid.block.testing.LoopDevice;
import org.wearaid.block.testing.Programs;
import org.wearaid.block.testing.Run;
import org.wearaid.erasure.Level;

class CreationTest {
  private static final int SIZE = 64 << 20;
  private static final CreateOptions MIRROR = new CreateOptions("old", Level.MIRROR, 0.2);

  @TempDir Path folder;
  private Path blank;
  private Path used;

  @BeforeEach
  void makeFiles() throws IOException {
    blank = LoopDevice.sparseFile(folder.resolve("blank"), SIZE);
    used = LoopDevice.sparseFile(folder.resolve("used"), SIZE);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      textBlock =
          """
          ext4;       mkfs.ext4;  "$0" -q "$1"
          FAT;        mkfs.vfat;  "$0" "$1"
          FAT;        mkfs.vfat;  "$0" -F 32 "$1"
          swap;       mkswap;     "$0" "$1"
          GPT;        sfdisk;     echo label:gpt | "$0" "$1"
          GPT;        sfdisk;     echo label:gpt | "$0" "$1" && fallocate -p -l 1M "$1"
          MBR;        sfdisk;     echo , | "$0" "$1"
          LUKS;       cryptsetup; echo key | "$0" luksFormat --pbkdf pbkdf2 \
          --pbkdf-force-iterations 1000 --luks2-metadata-size 4096k --luks2-keyslots-size 1m "$1" -
          """)
  void whatRealToolsMadeIsNamedAndErased(String name, String program, String script)
      throws IOException {
    Run.of("sh", "-c", script, Programs.require(program), used).succeeded();
    assertRefusedUntouched(name);
    assertThat(Run.of("wipefs", used).succeeded().out()).isNotEmpty();

    // By itself, since create also discards, which would hide a miss here but not on every drive.
    try (Members members = Members.openAll(List.of(used), Access.READ_WRITE)) {
      Signatures.erase(members.drives().getFirst().device());
    }
    assertThat(Run.of("wipefs", used).succeeded().out()).isEmpty();
  }

  @ParameterizedTest
  @CsvSource({
    "md RAID, 4096, fc4e2ba9",
    "md RAID, -8192, fc4e2ba9",
    "md RAID, -65536, fc4e2ba9",
    "LVM, 512, 4c4142454c4f4e45",
    "XFS, 0, 58465342",
    "btrfs, 65600, 5f42485266535f4d",
    "ZFS, 135168, 0cb1ba0000000000",
    "unknown, 1048575, 01"
  })
  void aMarkIsNamedAndGoesWithForce(String name, long offset, String hex) throws IOException {
    byte[] mark = HexFormat.of().parseHex(hex);
    try (RandomAccessFile file = new RandomAccessFile(used.toFile(), "rw")) {
      file.seek(Math.floorMod(offset, SIZE));
      file.write(mark);
      assertRefusedUntouched(name);

      Creation.create(MIRROR, List.of(blank, used), true);
      byte[] left = new byte[mark.length];
      file.seek(Math.floorMod(offset, SIZE));
      file.readFully(left);
      assertThat(left).isNotEqualTo(mark);
    }
  }

  @Test
  void aMemberOfAnotherArrayIsNamed() throws IOException {
    Path other = LoopDevice.sparseFile(folder.resolve("other"), SIZE);
    Creation.create(MIRROR, List.of(other, used), false);
    assertRefusedUntouched("slot 1 of the wearaid array 'old'");
  }

  @Test
  void forceErasesNothingWhenTheArrayCannotBeMade() throws IOException {
    Run.of("mkswap", used).succeeded();
    Path before = Files.copy(used, folder.resolve("before"));
    CreateOptions badName = new CreateOptions("a/b", Level.MIRROR, 0.2);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Creation.create(badName, List.of(used, blank), true));
    Path tiny = LoopDevice.sparseFile(folder.resolve("tiny"), 1 << 20);
    assertThatIOException()
        .isThrownBy(() -> Creation.create(MIRROR, List.of(used, tiny), true))
        .withMessageContaining(tiny.toString());
    assertThat(Files.mismatch(used, before)).isEqualTo(-1);
  }

  @Test
  void aFileUnderALoopDeviceIsRefusedEvenWithForce() throws IOException {
    try (LoopDevice loop = LoopDevice.over(used, 512)) {
      assertThatIOException()
          .isThrownBy(() -> Creation.create(MIRROR, List.of(blank, used), true))
          .withMessageContaining(used + " is in use as " + loop.path());
    }
  }

  private void assertRefusedUntouched(String name) throws IOException {
    var before = List.of(Files.getLastModifiedTime(blank), Files.getLastModifiedTime(used));
    assertThatIOException()
        .isThrownBy(() -> Creation.create(MIRROR, List.of(blank, used), false))
        .withMessageContainingAll(used + " holds", name, "--force");
    assertThat(List.of(Files.getLastModifiedTime(blank), Files.getLastModifiedTime(used)))
        .isEqualTo(before);
  }
}
