package org.wearaid.nbd;

import io.netty.buffer.ByteBuf;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.channel.socket.ChannelInputShutdownEvent;
import io.netty.handler.ssl.SslCloseCompletionEvent;
import java.io.IOException;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/**
 * Serves one connection after its handshake. Owned by its event loop; other threads only add to
 * {@link #finished} and post tasks.
 *
 * <ul>
 *   <li>Requests start in the order they arrived.
 *   <li>A request keeps its buffer until its reply has left, so a client that does not read runs
 *       out of allowance and is no longer read from.
 *   <li>When a client hangs up, the requests that have not started are dropped, unless a disconnect
 *       request follows them.
 *   <li>Over TCP a hang-up queues behind the input that there was no room for. So after a wait in
 *       which the client may have timed out, its changes pass those of other connections only once
 *       it has acknowledged a reply. A client that has hung up resets the connection instead.
 *   <li>It outlives its socket until the device has returned every buffer.
 * </ul>
 */
@SuppressWarnings("FutureReturnValueIgnored") // A failed socket also shows as the end of input.
final class Transmission extends ChannelInboundHandlerAdapter {
  /**
   * Replies wait for the end of a batch, unless there is this much for the client to get on with.
   */
  private static final int FLUSH_BYTES = 256 << 10;

  /** No event tells of an acknowledgement. */
  private static final long ACKNOWLEDGEMENT_POLL_MILLIS = 2;

  /** Beside a longer request, the waking of the event loop does not count. */
  private static final int SHORT_REQUEST_BYTES = 32 << 10;

  private enum Client {
    PRESENT,
    /** Has hung up. Nothing starts until the rest of its input shows whether that was orderly. */
    IN_DOUBT,
    /** All its input is in the inbox. */
    GONE
  }

  private final Service service;
  private final Features features;
  private final Channel channel;
  private final Inbox inbox;
  private final Peer peer;
  private final BooleanSupplier mayBeAbandoned = this::mayBeAbandoned;
  private final Unanswered unanswered;
  private final Allowance allowance;
  private final RequestReader reader;
  private final Queue<Request> finished = new ConcurrentLinkedQueue<>();
  private final AtomicBoolean wakePosted = new AtomicBoolean();

  private Client client = Client.PRESENT;
  private RequestReader.State input = RequestReader.State.NEEDS_INPUT;
  private long unflushedBytes;
  private boolean wasLastShort;
  private boolean mayHaveTimedOut;
  private boolean pollPosted;
  private boolean serving;
  private boolean socketClosed;
  private boolean released;

  Transmission(Service service, Features features, Channel channel, Inbox inbox, Peer peer) {
    this.service = service;
    this.features = features;
    this.channel = channel;
    this.inbox = inbox;
    this.peer = peer;
    this.unanswered = new Unanswered(channel.eventLoop().ticker()::nanoTime);
    this.allowance = new Allowance(service.limits(), service.pool());
    this.reader =
        new RequestReader(service.export().device(), features, inbox, allowance, this::onFinished);
  }

  /**
   * Starts no more requests, and closes once the started ones are answered. The rest get no error,
   * so that a client which reconnects to a restarted server sends them again. Any thread.
   */
  void stop() {
    post(
        () -> {
          reader.end();
          serveAndFlush();
        });
  }

  /** Closes without answering. Any thread. */
  void abort() {
    post(this::abortNow);
  }

  @Override
  public void handlerAdded(ChannelHandlerContext context) {
    serve(); // Requests may have come on the heels of the last option.
  }

  @Override
  public void channelRead(ChannelHandlerContext context, Object message) {
    inbox.receive((ByteBuf) message);
    serve();
  }

  @Override
  public void channelReadComplete(ChannelHandlerContext context) {
    endBatch();
    if (service.tls() != null && hasUncountedOutput()) {
      abortNow();
    }
  }

  /**
   * TLS answers some records by itself, such as a change of keys, and no allowance counts those.
   */
  private boolean hasUncountedOutput() {
    long unsentBytes = channel.bytesBeforeWritable();
    boolean isOutputShut = unsentBytes == Long.MAX_VALUE;
    return !isOutputShut && unsentBytes > 2 * allowance.heldBytes() + FLUSH_BYTES;
  }

  @Override
  public void userEventTriggered(ChannelHandlerContext context, Object event) {
    if (event instanceof ChannelInputShutdownEvent || event instanceof SslCloseCompletionEvent) {
      endInput();
    }
  }

  @Override
  public void channelInactive(ChannelHandlerContext context) {
    socketClosed = true;
    endInput();
  }

  @Override
  public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
    service.problems().connectionFailed(cause);
    if (cause instanceof IOException) {
      post(this::endInput);
    } else {
      abortNow();
    }
  }

  private void endInput() {
    if (client != Client.GONE && !reader.seesDisconnect()) {
      reader.end();
    }
    client = Client.GONE;
    serveAndFlush();
  }

  private void abortNow() {
    reader.end();
    channel.close();
    wake();
  }

  private void serveAndFlush() {
    if (!released) {
      serve();
      endBatch();
    }
  }

  private void endBatch() {
    flush();
    closeIfDone();
    if (wasLastShort && unanswered.isEmpty()) {
      Lingering.ofThisLoop().expectRequest();
    }
  }

  /** Starts what can start, and queues the replies to what has finished. */
  private void serve() {
    serving = true;
    try {
      do {
        replyToFinished();
      } while (startNext());
    } finally {
      serving = false;
    }
    if (client != Client.GONE) {
      // After a hang-up, Netty reads to the end unasked.
      boolean wantsInput = client == Client.PRESENT && !isHeldUp();
      channel.config().setAutoRead(wantsInput);
    }
  }

  /** Whether the next request has arrived and must wait, so that no more input is taken. */
  private boolean isHeldUp() {
    return input == RequestReader.State.NEEDS_ROOM || input == RequestReader.State.READY;
  }

  private boolean startNext() {
    noteLateness();
    input = reader.advance();
    if (input != RequestReader.State.READY || client == Client.IN_DOUBT) {
      return false;
    }
    Request request = reader.current();
    if (!request.header().command().isChange()) {
      request.start();
    } else if (!service.gate().start(request, mayBeAbandoned)) {
      if (peer.hasHungUp()) {
        client = Client.IN_DOUBT;
      } else {
        pollSoon();
      }
      return false;
    }
    reader.consume();
    unanswered.add(request);
    wasLastShort = request.buffer().capacityBytes() <= SHORT_REQUEST_BYTES;
    return true;
  }

  private void noteLateness() {
    mayHaveTimedOut |= input == RequestReader.State.NEEDS_ROOM && unanswered.isAnyLate();
  }

  private boolean mayBeAbandoned() {
    if (client == Client.GONE) {
      return false; // What it has left in the inbox ends with a disconnect request.
    }
    if (mayHaveTimedOut && unflushedBytes == 0 && peer.hasAcknowledgedAll()) {
      mayHaveTimedOut = false;
    }
    return mayHaveTimedOut || peer.hasHungUp();
  }

  private void pollSoon() {
    if (!pollPosted) {
      pollPosted = true;
      Runnable poll =
          () -> {
            pollPosted = false;
            wake();
          };
      channel.eventLoop().schedule(poll, ACKNOWLEDGEMENT_POLL_MILLIS, TimeUnit.MILLISECONDS);
    }
  }

  /** Any thread, perhaps deep inside the device, so it only takes note. */
  private void onFinished(Request request) {
    finished.add(request);
    if (!(channel.eventLoop().inEventLoop() && serving)) {
      wake();
    }
  }

  private void replyToFinished() {
    for (Request request = finished.poll(); request != null; request = finished.poll()) {
      Throwable cause = request.cause();
      if (cause != null) {
        service.problems().requestFailed(request.header().command(), cause);
      }
      Request answered = request;
      ByteBuf reply = Replies.encode(request, features);
      unflushedBytes += reply.readableBytes();
      channel.write(reply).addListener(sending -> onReplyLeft(answered, sending.cause()));
      if (unflushedBytes >= FLUSH_BYTES) {
        flush();
      }
    }
  }

  private void onReplyLeft(Request request, @Nullable Throwable failure) {
    noteLateness();
    allowance.giveBack(request.buffer());
    unanswered.remove(request);
    if (failure != null && client == Client.PRESENT) {
      client = Client.IN_DOUBT;
    }
    if (input == RequestReader.State.NEEDS_ROOM || isDone()) {
      wake();
    }
  }

  private void flush() {
    if (unflushedBytes > 0) {
      unflushedBytes = 0;
      channel.flush();
    }
  }

  private boolean isDone() {
    return unanswered.isEmpty() && input == RequestReader.State.ENDED;
  }

  private void closeIfDone() {
    if (!isDone() || released) {
      return;
    }
    if (socketClosed) {
      released = true;
      inbox.release();
      service.connections().remove(this);
    } else {
      channel.close();
    }
  }

  private void wake() {
    if (wakePosted.compareAndSet(false, true)) {
      post(
          () -> {
            wakePosted.set(false);
            serveAndFlush();
          });
    }
  }

  private void post(Runnable task) {
    try {
      channel.eventLoop().execute(() -> runOrAbort(task));
    } catch (RejectedExecutionException e) {
      // The server gave up waiting for this request and has closed.
    }
  }

  private void runOrAbort(Runnable task) {
    try {
      task.run();
    } catch (RuntimeException | Error e) {
      service.problems().connectionFailed(e);
      abortNow();
    }
  }
}
