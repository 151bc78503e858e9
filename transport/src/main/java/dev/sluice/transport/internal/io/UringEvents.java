package dev.sluice.transport.internal.io;

import io.netty.channel.Channel;
import io.netty.channel.IoEvent;
import io.netty.channel.IoHandle;
import io.netty.channel.IoHandler;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.IoRegistration;
import io.netty.channel.uring.IoUringIoEvent;
import io.netty.channel.uring.IoUringIoHandle;
import io.netty.channel.uring.IoUringIoHandler;
import io.netty.channel.uring.IoUringIoHandlerConfig;

/** {@link SocketEvents} for io_uring. */
final class UringEvents extends SocketEvents {
    private static final byte OP_POLL_ADD = 6;

    private static final int ECANCELED = -125;

    /** Netty shows a cancelled poll to its other polls too, and this flag tells those that they go on. */
    private static final int CQE_F_MORE = 2;

    /** Few loops have many sockets each, and Netty warns whenever their completions overflow. Each takes 16 bytes. */
    private static final int ALL_COMPLETIONS = 64 * 1024;

    private static final int MIN_COMPLETIONS = 4096;

    private UringEvents(IoHandler uring) {
        super(uring);
    }

    static IoHandlerFactory factory() {
        int share = Integer.highestOneBit(ALL_COMPLETIONS / Runtime.getRuntime().availableProcessors());
        IoHandlerFactory plain =
                IoUringIoHandler.newFactory(new IoUringIoHandlerConfig().setCqSize(Math.max(MIN_COMPLETIONS, share)));
        return executor -> new UringEvents(plain.newHandler(executor));
    }

    @Override
    protected IoRegistration register(IoHandle handle, Channel channel) throws Exception {
        return transport.register(new UringFilter(handle, channel));
    }

    private static final class UringFilter extends Filter implements IoUringIoHandle {
        UringFilter(IoHandle socket, Channel channel) {
            super(socket, channel);
        }

        @Override
        public void handle(IoRegistration registration, IoEvent event) {
            IoUringIoEvent done = (IoUringIoEvent) event;
            if (done.opcode() != OP_POLL_ADD || done.res() < 0 || !isKeptFromNetty(done.res())) {
                socket.handle(registration, event);
                return;
            }
            int ready = done.res() & READABLE_OR_WRITABLE;
            if (ready != 0) {
                // The kernel adds the news to every poll. Only the one that asked for it has no other bit.
                socket.handle(registration, new IoUringIoEvent(ready, done.flags(), OP_POLL_ADD, done.userData()));
                return;
            }
            socket.handle(registration, new IoUringIoEvent(ECANCELED, CQE_F_MORE, OP_POLL_ADD, done.userData()));
            if (channel.isActive()) {
                channel.pipeline().fireUserEventTriggered(PeerShutdown.EVENT);
            }
        }
    }
}
