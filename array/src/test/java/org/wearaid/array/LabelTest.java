package org.wearaid.array;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.wearaid.array.Rig.PAGE;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HexFormat;
import java.util.function.Consumer;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.wearaid.array.format.Label;
import org.wearaid.array.member.LabelCopies;
import org.wearaid.erasure.Level;

/** Edits labels at the offsets that docs/format.md gives. */
class LabelTest {
  private Rig rig;
  private byte[] content;

  @BeforeEach
  void createArray() throws IOException {
    rig = Rig.open(Level.RAID5, 3);
    content = rig.fill();
    rig.close();
  }

  private static long pageOf(SimulatedDrive drive, int copy) {
    return LabelCopies.offsetBytes(drive, copy) / PAGE;
  }

  private static void edit(SimulatedDrive drive, boolean reseal, Consumer<ByteBuffer> change) {
    for (int copy = 0; copy < LabelCopies.COPIES; copy++) {
      byte[] label = drive.store.read(pageOf(drive, copy)).clone();
      ByteBuffer fields = ByteBuffer.wrap(label).order(ByteOrder.LITTLE_ENDIAN);
      change.accept(fields);
      if (reseal) {
        CRC32C crc = new CRC32C();
        crc.update(label, 12, PAGE - 12);
        fields.putInt(8, (int) crc.getValue());
      }
      drive.store.damage(pageOf(drive, copy), label);
    }
  }

  private void assertRefused(String... words) {
    long changes = rig.changeCount();
    assertThatIOException().isThrownBy(rig::open).withMessageContainingAll(words);
    assertThat(rig.changeCount()).isEqualTo(changes);
  }

  @Test
  void oneMemberOfAnUnknownVersionStopsTheArrayByName() {
    edit(rig.drives.get(1), true, label -> label.putInt(12, 7));
    assertRefused("drive1", "format version 7");
  }

  @Test
  void anUnknownVersionIsNamedEvenIfItsChecksumDiffers() {
    rig.drives.forEach(drive -> edit(drive, false, label -> label.putInt(12, 7)));
    assertRefused("drive0", "format version 7");
  }

  @Test
  void anUnknownFeatureIsRefusedByName() {
    edit(rig.drives.get(2), true, label -> label.putLong(40, 0x40));
    assertRefused("drive2", "features 0x40");
  }

  /** Each once made an opening throw, spin, or write outside the log. */
  @ParameterizedTest
  @CsvSource({
    "257,04,position",
    "305,04,position",
    "257,fefbfdfc,position",
    "262,0245030f,position",
    "263,b003,position",
    "163,fd0400,log offset",
    "126,00fefe8d,name",
    "173,01,size",
    "228,01,root",
    "63,7f,generation"
  })
  void aFieldOutOfRangeIsRefusedByName(int offset, String hex, String field) {
    byte[] bytes = HexFormat.of().parseHex(hex);
    long changes = rig.changeCount();
    rig.drives.forEach(drive -> edit(drive, true, label -> label.put(offset, bytes)));
    assertRefused("out of range", field);
    assertThat(rig.changeCount()).isEqualTo(changes);
  }

  @Test
  void unknownExtensionsAreCarriedAlong() throws IOException {
    int end = 384 + 3 * 64 + 16;
    rig.drives.forEach(
        drive ->
            edit(
                drive,
                true,
                label ->
                    label
                        .putInt(336, 1)
                        .putInt(end, 99)
                        .putInt(end + 4, 1)
                        .put(end + 8, (byte) 5)));
    rig.open();
    rig.close();
    Label label = rig.label();
    assertThat(label.extensions().unknown())
        .singleElement()
        .isEqualTo(new Label.Extension(99, ByteBuffer.wrap(new byte[] {5})));
  }

  @Test
  void aDiskIsNotTakenForItsLastPartition() throws IOException {
    SimulatedDrive partition = rig.drives.getFirst();
    SimulatedDrive disk = new SimulatedDrive(rig.world, partition.sizeBytes() + 256 * PAGE);
    for (int page = 0; page < partition.store.pageCount(); page++) {
      disk.store.write(page + 256, partition.store.read(page));
    }
    assertThat(LabelCopies.read("", disk, rig.world.environment())).isNull();
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 2})
  void eitherEndOfEveryMemberIsEnough(int firstCopyLost) throws IOException {
    for (SimulatedDrive drive : rig.drives) {
      drive.store.damage(pageOf(drive, firstCopyLost), Rig.noise(1, PAGE));
      drive.unreadablePages.add(pageOf(drive, firstCopyLost + 1));
    }
    rig.open();
    assertThat(rig.readAll()).isEqualTo(content);
    assertThat(LabelCopies.read("", rig.drives.get(0), rig.world.environment()).intactCopies())
        .isEqualTo(4);
  }
}
