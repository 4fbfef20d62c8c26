package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.wearaid.nbd.Wire.ERR_INVALID;
import static org.wearaid.nbd.Wire.ERR_TOO_BIG;
import static org.wearaid.nbd.Wire.ERR_UNKNOWN;
import static org.wearaid.nbd.Wire.ERR_UNSUP;
import static org.wearaid.nbd.Wire.OPT_ABORT;
import static org.wearaid.nbd.Wire.OPT_EXPORT_NAME;
import static org.wearaid.nbd.Wire.OPT_GO;
import static org.wearaid.nbd.Wire.OPT_INFO;
import static org.wearaid.nbd.Wire.OPT_LIST;
import static org.wearaid.nbd.Wire.OPT_LIST_META_CONTEXT;
import static org.wearaid.nbd.Wire.OPT_SET_META_CONTEXT;
import static org.wearaid.nbd.Wire.OPT_STRUCTURED_REPLY;
import static org.wearaid.nbd.Wire.REP_ACK;

import java.io.DataInput;
import java.io.IOException;
import java.nio.BufferUnderflowException;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;

/**
 * What docs/nbd.md says must come of the bytes of a handshake. It shares no code with the server.
 */
final class OptionModel {
  static final String NAME = "volume";

  private static final long MAGIC = ByteBuffer.wrap(Wire.optionHeader(0, 0)).getLong();
  private static final Set<Integer> WITH_DATA =
      Set.of(OPT_INFO, OPT_GO, OPT_LIST_META_CONTEXT, OPT_SET_META_CONTEXT);
  private static final Set<Integer> WITHOUT_DATA = Set.of(OPT_LIST, OPT_STRUCTURED_REPLY);

  private record Answer(int option, int lastType) {}

  private final List<Answer> answers = new ArrayList<>();
  private int exportBytes;
  boolean structured;
  boolean blockStatus;
  boolean transmits;
  boolean closes;

  /** Leaves {@code in} at the first request. */
  OptionModel(ByteBuffer in) {
    if (in.remaining() < 4) {
      return;
    }
    int flags = in.getInt();
    closes = (flags & ~(Wire.FIXED_NEWSTYLE | Wire.NO_ZEROES)) != 0;
    while (!closes && !transmits && in.remaining() >= 16) {
      closes = in.getLong() != MAGIC;
      int option = in.getInt();
      long lengthBytes = Integer.toUnsignedLong(in.getInt());
      boolean oversized = lengthBytes > 16 << 10;
      if (closes || (!oversized && lengthBytes > in.remaining())) {
        return;
      }
      ByteBuffer data = in.slice(in.position(), (int) Math.min(lengthBytes, in.remaining()));
      in.position(in.position() + data.remaining());
      if (option == OPT_EXPORT_NAME) {
        transmits = !oversized && isExport(ISO_8859_1.decode(data).toString());
        closes = !transmits;
        exportBytes = closes ? 0 : (flags & Wire.NO_ZEROES) == 0 ? 134 : 10;
      } else {
        blockStatus &= option != OPT_SET_META_CONTEXT;
        answers.add(new Answer(option, answer(option, data, oversized)));
        closes = option == OPT_ABORT || lengthBytes > 64 << 20;
      }
    }
  }

  private int answer(int option, ByteBuffer data, boolean oversized) {
    if (!WITH_DATA.contains(option) && !WITHOUT_DATA.contains(option)) {
      return option == OPT_ABORT ? REP_ACK : ERR_UNSUP;
    }
    if (oversized) {
      return ERR_TOO_BIG;
    }
    String name = "";
    List<String> queries = new ArrayList<>();
    try {
      if (option == OPT_INFO || option == OPT_GO) {
        name = string(data);
        data.get(new byte[2 * data.getChar()]);
      } else if (WITH_DATA.contains(option)) {
        name = string(data);
        for (int left = data.getInt(); left != 0; left--) {
          queries.add(string(data));
        }
      }
    } catch (BufferUnderflowException e) {
      return ERR_INVALID;
    }
    if (data.hasRemaining() || (option == OPT_SET_META_CONTEXT && !structured)) {
      return ERR_INVALID;
    }
    if (!isExport(name)) {
      return ERR_UNKNOWN;
    }
    structured |= option == OPT_STRUCTURED_REPLY;
    blockStatus |= option == OPT_SET_META_CONTEXT && queries.contains("base:allocation");
    transmits = option == OPT_GO;
    return REP_ACK;
  }

  private static String string(ByteBuffer data) {
    int lengthBytes = data.getInt();
    if (lengthBytes < 0 || lengthBytes > data.remaining()) {
      throw new BufferUnderflowException();
    }
    byte[] bytes = new byte[lengthBytes];
    data.get(bytes);
    return new String(bytes, ISO_8859_1);
  }

  private static boolean isExport(String name) {
    return name.isEmpty() || name.equals(NAME);
  }

  int answerCount() {
    return answers.size();
  }

  /** Reads what the server sent during the handshake. */
  void check(DataInput sent, long sizeBytes) throws IOException {
    Wire.readGreeting(sent);
    for (Answer answer : answers) {
      Wire.OptionReply reply;
      do {
        reply = Wire.readOptionReply(sent);
        assertThat(reply.option()).isEqualTo(answer.option());
      } while (reply.type() > REP_ACK);
      assertThat(reply.type()).as("option %d", answer.option()).isEqualTo(answer.lastType());
    }
    if (exportBytes > 0) {
      assertThat(Wire.readBytes(sent, exportBytes).getLong()).isEqualTo(sizeBytes);
    }
  }
}
