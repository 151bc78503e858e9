package dev.sluice.transport.internal.io;

import io.netty.channel.Channel;
import io.netty.channel.IoHandle;
import io.netty.channel.IoHandler;
import io.netty.channel.IoHandlerContext;
import io.netty.channel.IoRegistration;
import io.netty.channel.socket.SocketChannel;

/**
 * Stands between a native transport and its TCP sockets. When a peer stops sending, Netty 4.2.21 reads all that the
 * kernel still has, which can be megabytes, even from a socket that is told not to read. The subclasses keep that news
 * from Netty, which then meets the end of the input in an ordinary read, and pass it on as a {@link PeerShutdown}.
 */
abstract class SocketEvents implements IoHandler {
    /** The bits of an event, which are the same for poll and epoll. */
    static final int READABLE_OR_WRITABLE = 0x01 | 0x04;

    private static final int BROKEN = 0x08 | 0x10;
    private static final int PEER_SHUTDOWN = 0x2000;

    protected final IoHandler transport;

    SocketEvents(IoHandler transport) {
        this.transport = transport;
    }

    protected abstract IoRegistration register(IoHandle handle, Channel channel) throws Exception;

    @Override
    public final IoRegistration register(IoHandle handle) throws Exception {
        return handle instanceof Channel.Unsafe unsafe && unsafe.voidPromise().channel() instanceof SocketChannel socket
                ? register(handle, socket)
                : transport.register(handle);
    }

    @Override
    public final void initialize() {
        transport.initialize();
    }

    @Override
    public final int run(IoHandlerContext context) {
        return transport.run(context);
    }

    @Override
    public final void wakeup() {
        transport.wakeup();
    }

    @Override
    public final boolean isCompatible(Class<? extends IoHandle> handleType) {
        return transport.isCompatible(handleType);
    }

    @Override
    public final void prepareToDestroy() {
        transport.prepareToDestroy();
    }

    @Override
    public final void destroy() {
        transport.destroy();
    }

    /** A socket's own handle, for a subclass to filter its events. */
    abstract static class Filter implements IoHandle {
        protected final IoHandle socket;
        protected final Channel channel;

        Filter(IoHandle socket, Channel channel) {
            this.socket = socket;
            this.channel = channel;
        }

        /** A client that has reset its connection is left to Netty, since all that it sent is dropped at once. */
        protected final boolean isKeptFromNetty(int events) {
            return (events & BROKEN) == 0
                    ? (events & PEER_SHUTDOWN) != 0
                    : channel.parent() == null && channel.isActive();
        }

        @Override
        public final void registered() {
            socket.registered();
        }

        @Override
        public final void unregistered() {
            socket.unregistered();
        }

        @Override
        public final void close() throws Exception {
            socket.close();
        }
    }
}
