package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.netty.buffer.ByteBuf;
import io.netty.buffer.Unpooled;
import java.util.function.Predicate;

/** Answers one client's options and remembers its choices. Owned by the connection's event loop. */
final class Negotiation {
  /** What follows the answer to an option. */
  enum Next {
    OPTION,
    TLS,
    TRANSMISSION,
    CLOSE
  }

  /** Where a connection stands with TLS. A server that has it insists on it. */
  enum Encryption {
    NOT_OFFERED,
    AWAITED,
    STARTED
  }

  private static final int OPT_EXPORT_NAME = 1;
  private static final int OPT_ABORT = 2;
  private static final int OPT_LIST = 3;
  private static final int OPT_STARTTLS = 5;
  private static final int OPT_INFO = 6;
  private static final int OPT_GO = 7;
  private static final int OPT_STRUCTURED_REPLY = 8;
  private static final int OPT_LIST_META_CONTEXT = 9;
  private static final int OPT_SET_META_CONTEXT = 10;

  private static final long REPLY_MAGIC = 0x3e889045565a9L;
  private static final int REP_ACK = 1;
  private static final int REP_SERVER = 2;
  private static final int REP_INFO = 3;
  private static final int REP_META_CONTEXT = 4;
  private static final int ERR_UNSUP = 0x80000001;
  private static final int ERR_POLICY = 0x80000002;
  private static final int ERR_INVALID = 0x80000003;
  private static final int ERR_TLS_REQD = 0x80000005;
  private static final int ERR_UNKNOWN = 0x80000006;
  private static final int ERR_TOO_BIG = 0x80000009;

  private static final int INFO_EXPORT = 0;
  private static final int INFO_NAME = 1;
  private static final int INFO_BLOCK_SIZE = 3;

  private static final int PREFERRED_BLOCK_BYTES = 4096;
  private static final int PADDING_BYTES = 124;
  private static final String ALLOCATION_CONTEXT = "base:allocation";

  private final Export export;
  private final boolean padded;
  private final Predicate<Features> admission;
  private Encryption encryption;
  private boolean structuredReplies;
  private boolean blockStatus;

  /** An option that gets an error reply, after which the client may try another. */
  private static final class Rejection extends Exception {
    final int replyType;
    final String text;

    Rejection(int replyType, String text) {
      super(text, null, false, false);
      this.replyType = replyType;
      this.text = text;
    }
  }

  /**
   * Begins after the client's flags.
   *
   * @param padded whether the answer to EXPORT_NAME ends with zeroes
   * @param admission claims a place for the connection, just before it is told that it has one
   */
  Negotiation(Export export, boolean padded, Encryption encryption, Predicate<Features> admission) {
    this.encryption = encryption;
    this.export = export;
    this.padded = padded;
    this.admission = admission;
  }

  /** Appends the answer to {@code out}. */
  Next answer(int option, ByteBuf data, ByteBuf out) {
    try {
      if (option == OPT_STARTTLS && encryption != Encryption.NOT_OFFERED) {
        return startTls(data, out);
      }
      if (option != OPT_ABORT && encryption == Encryption.AWAITED) {
        return option == OPT_EXPORT_NAME
            ? Next.CLOSE
            : reject(option, ERR_TLS_REQD, "the server requires TLS; use an nbds:// URI", out);
      }
      return switch (option) {
        case OPT_EXPORT_NAME -> exportName(data, out);
        case OPT_ABORT -> acknowledge(option, out, Next.CLOSE);
        case OPT_LIST -> list(data, out);
        case OPT_INFO, OPT_GO -> describe(option, data, out);
        case OPT_STRUCTURED_REPLY -> useStructuredReplies(data, out);
        case OPT_LIST_META_CONTEXT, OPT_SET_META_CONTEXT -> metaContexts(option, data, out);
        default -> throw new Rejection(ERR_UNSUP, "the option is not supported");
      };
    } catch (Rejection e) {
      return reject(option, e.replyType, e.text, out);
    }
  }

  /** Answers an option whose data is too long to be looked at. */
  Next answerOversized(int option, ByteBuf out) {
    if (option == OPT_STARTTLS && encryption != Encryption.NOT_OFFERED) {
      return reject(option, ERR_INVALID, "the option has surplus data", out);
    }
    if (encryption == Encryption.AWAITED) {
      return answer(option, Unpooled.EMPTY_BUFFER, out);
    }
    if (option == OPT_SET_META_CONTEXT) {
      blockStatus = false;
    }
    return switch (option) {
      case OPT_EXPORT_NAME -> Next.CLOSE;
      case OPT_LIST,
          OPT_INFO,
          OPT_GO,
          OPT_STRUCTURED_REPLY,
          OPT_LIST_META_CONTEXT,
          OPT_SET_META_CONTEXT ->
          reject(option, ERR_TOO_BIG, "the option is too long", out);
      default -> answer(option, Unpooled.EMPTY_BUFFER, out);
    };
  }

  /** No choice can have been made before this, so there is none to forget. */
  private Next startTls(ByteBuf data, ByteBuf out) throws Rejection {
    requireEnd(data);
    if (encryption == Encryption.STARTED) {
      throw new Rejection(ERR_INVALID, "TLS has been started already");
    }
    encryption = Encryption.STARTED;
    return acknowledge(OPT_STARTTLS, out, Next.TLS);
  }

  /** The protocol gives this option no way to report an error. */
  private Next exportName(ByteBuf name, ByteBuf out) {
    if (!export.answersTo(name) || !admit()) {
      return Next.CLOSE;
    }
    writeSizeAndFlags(out).writeZero(padded ? PADDING_BYTES : 0);
    return Next.TRANSMISSION;
  }

  private Next list(ByteBuf data, ByteBuf out) throws Rejection {
    requireEnd(data);
    byte[] name = export.name();
    begin(OPT_LIST, REP_SERVER, Integer.BYTES + name.length, out).writeInt(name.length);
    out.writeBytes(name);
    return acknowledge(OPT_LIST, out, Next.OPTION);
  }

  private Next describe(int option, ByteBuf data, ByteBuf out) throws Rejection {
    ByteBuf name = readString(data);
    boolean wantsName = false;
    for (int left = read(data, Short.BYTES).readUnsignedShort(); left > 0; left--) {
      wantsName |= read(data, Short.BYTES).readUnsignedShort() == INFO_NAME;
    }
    requireEnd(data);
    requireExport(name);
    if (option == OPT_GO && !admit()) {
      throw new Rejection(ERR_POLICY, "the server takes no more connections");
    }
    writeSizeAndFlags(begin(option, REP_INFO, 12, out).writeShort(INFO_EXPORT));
    begin(option, REP_INFO, 14, out)
        .writeShort(INFO_BLOCK_SIZE)
        .writeInt(export.device().alignmentBytes())
        .writeInt(PREFERRED_BLOCK_BYTES)
        .writeInt(Limits.MAX_PAYLOAD_BYTES);
    if (wantsName) {
      byte[] ownName = export.name();
      begin(option, REP_INFO, Short.BYTES + ownName.length, out).writeShort(INFO_NAME);
      out.writeBytes(ownName);
    }
    return acknowledge(option, out, option == OPT_GO ? Next.TRANSMISSION : Next.OPTION);
  }

  private Next useStructuredReplies(ByteBuf data, ByteBuf out) throws Rejection {
    requireEnd(data);
    structuredReplies = true;
    return acknowledge(OPT_STRUCTURED_REPLY, out, Next.OPTION);
  }

  private Next metaContexts(int option, ByteBuf data, ByteBuf out) throws Rejection {
    boolean selecting = option == OPT_SET_META_CONTEXT;
    if (selecting) {
      blockStatus = false; // Even a selection that fails replaces the one before.
      if (!structuredReplies) {
        throw new Rejection(ERR_INVALID, "structured replies must be negotiated first");
      }
    }
    ByteBuf name = readString(data);
    long queryCount = read(data, Integer.BYTES).readUnsignedInt();
    boolean matched = !selecting && queryCount == 0;
    for (long i = 0; i < queryCount; i++) {
      String query = readString(data).toString(UTF_8);
      matched |= query.equals(ALLOCATION_CONTEXT) || (!selecting && query.equals("base:"));
    }
    requireEnd(data);
    requireExport(name);
    if (matched) {
      blockStatus |= selecting;
      begin(option, REP_META_CONTEXT, Integer.BYTES + ALLOCATION_CONTEXT.length(), out)
          .writeInt(selecting ? Features.ALLOCATION_CONTEXT_ID : 0)
          .writeCharSequence(ALLOCATION_CONTEXT, UTF_8);
    }
    return acknowledge(option, out, Next.OPTION);
  }

  private boolean admit() {
    return admission.test(new Features(structuredReplies, blockStatus));
  }

  private ByteBuf writeSizeAndFlags(ByteBuf out) {
    return out.writeLong(export.device().sizeBytes())
        .writeShort(export.transmissionFlags(structuredReplies));
  }

  private void requireExport(ByteBuf name) throws Rejection {
    if (!export.answersTo(name)) {
      throw new Rejection(ERR_UNKNOWN, "there is no export of that name");
    }
  }

  private static ByteBuf readString(ByteBuf data) throws Rejection {
    return read(data, read(data, Integer.BYTES).readUnsignedInt());
  }

  private static ByteBuf read(ByteBuf data, long lengthBytes) throws Rejection {
    if (lengthBytes > data.readableBytes()) {
      throw new Rejection(ERR_INVALID, "the option ends too early");
    }
    return data.readSlice((int) lengthBytes);
  }

  private static void requireEnd(ByteBuf data) throws Rejection {
    if (data.isReadable()) {
      throw new Rejection(ERR_INVALID, "the option has surplus data");
    }
  }

  private static Next acknowledge(int option, ByteBuf out, Next next) {
    begin(option, REP_ACK, 0, out);
    return next;
  }

  private static Next reject(int option, int replyType, String text, ByteBuf out) {
    byte[] message = text.getBytes(UTF_8);
    begin(option, replyType, message.length, out).writeBytes(message);
    return Next.OPTION;
  }

  private static ByteBuf begin(int option, int replyType, int lengthBytes, ByteBuf out) {
    return out.writeLong(REPLY_MAGIC).writeInt(option).writeInt(replyType).writeInt(lengthBytes);
  }
}
