package org.wearaid.nbd;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.buffer.ByteBuf;

/**
 * Encodes the reply to a finished request, in that request's buffer. A structured reply is always
 * one chunk, which honours "don't fragment" whether or not it was asked for.
 *
 * <pre>
 * simple:     | magic u32 | error u32            | cookie u64 | data
 * structured: | magic u32 | flags u16 | type u16 | cookie u64 | length u32 | fields | data
 * </pre>
 */
final class Replies {
  private static final int SIMPLE_MAGIC = 0x67446698;
  private static final int SIMPLE_BYTES = 16;
  private static final int CHUNK_MAGIC = 0x668e33ef;
  private static final int CHUNK_BYTES = 20;
  private static final int FLAG_DONE = 1;
  private static final int TYPE_NONE = 0;
  private static final int TYPE_OFFSET_DATA = 1;
  private static final int TYPE_BLOCK_STATUS = 5;
  private static final int TYPE_ERROR = 0x8001;

  private Replies() {}

  static ByteBuf encode(Request request, Features features) {
    // A bare success may be a simple reply on any connection, and that costs a client one receive
    // less than a chunk does.
    boolean bare =
        request.fault() == null
            && request.replyBytes() == 0
            && request.header().command() != Command.READ;
    ByteBuf out = features.structuredReplies() && !bare ? structured(request) : simple(request);
    return out.writerIndex(Buffer.DATA_OFFSET + request.replyBytes());
  }

  private static ByteBuf simple(Request request) {
    Fault fault = request.fault();
    return request
        .buffer()
        .header(SIMPLE_BYTES)
        .writeInt(SIMPLE_MAGIC)
        .writeInt(fault == null ? 0 : fault.errno)
        .writeLong(request.header().cookie());
  }

  private static ByteBuf structured(Request request) {
    Fault fault = request.fault();
    if (fault != null) {
      int textBytes = fault.asciiText.length();
      ByteBuf out = chunk(request, TYPE_ERROR, Integer.BYTES + Short.BYTES + textBytes);
      out.writeInt(fault.errno).writeShort(textBytes).writeCharSequence(fault.asciiText, US_ASCII);
      return out;
    }
    if (request.replyBytes() == 0) {
      return chunk(request, TYPE_NONE, 0);
    }
    return request.header().command() == Command.READ
        ? chunk(request, TYPE_OFFSET_DATA, Long.BYTES).writeLong(request.header().offsetBytes())
        : chunk(request, TYPE_BLOCK_STATUS, Integer.BYTES).writeInt(Features.ALLOCATION_CONTEXT_ID);
  }

  private static ByteBuf chunk(Request request, int type, int fieldBytes) {
    return request
        .buffer()
        .header(CHUNK_BYTES + fieldBytes)
        .writeInt(CHUNK_MAGIC)
        .writeShort(FLAG_DONE)
        .writeShort(type)
        .writeLong(request.header().cookie())
        .writeInt(fieldBytes + request.replyBytes());
  }
}
