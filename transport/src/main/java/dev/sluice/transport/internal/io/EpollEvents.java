package dev.sluice.transport.internal.io;

import io.netty.channel.Channel;
import io.netty.channel.IoEvent;
import io.netty.channel.IoHandle;
import io.netty.channel.IoHandler;
import io.netty.channel.IoHandlerFactory;
import io.netty.channel.IoOps;
import io.netty.channel.IoRegistration;
import io.netty.channel.epoll.EpollIoEvent;
import io.netty.channel.epoll.EpollIoHandle;
import io.netty.channel.epoll.EpollIoHandler;
import io.netty.channel.epoll.EpollIoOps;
import io.netty.channel.unix.FileDescriptor;

/** {@link SocketEvents} for epoll. */
final class EpollEvents extends SocketEvents {
    private EpollEvents(IoHandler epoll) {
        super(epoll);
    }

    static IoHandlerFactory factory() {
        IoHandlerFactory plain = EpollIoHandler.newFactory();
        return executor -> new EpollEvents(plain.newHandler(executor));
    }

    @Override
    protected IoRegistration register(IoHandle handle, Channel channel) throws Exception {
        EpollFilter filter = new EpollFilter(handle, channel);
        filter.registration = transport.register(filter);
        return filter;
    }

    private static final class EpollFilter extends Filter implements EpollIoHandle, IoRegistration {
        @SuppressWarnings("NullAway.Init") // Set as soon as it is registered.
        private IoRegistration registration;

        private EpollIoOps wanted = EpollIoOps.NONE;
        private int submitted;
        private boolean peerShutDown;

        EpollFilter(IoHandle socket, Channel channel) {
            super(socket, channel);
        }

        @Override
        public void handle(IoRegistration own, IoEvent event) {
            int events = ((EpollIoEvent) event).ops().value();
            if (!isKeptFromNetty(events)) {
                socket.handle(this, event);
                return;
            }
            boolean isNews = !peerShutDown;
            peerShutDown = true;
            socket.handle(this, (EpollIoEvent) () -> EpollIoOps.valueOf(events & READABLE_OR_WRITABLE));
            if (channel.isActive() && isValid() && watched() != submitted) {
                submit(wanted);
            }
            if (isNews && channel.isActive()) {
                channel.pipeline().fireUserEventTriggered(PeerShutdown.EVENT);
            }
        }

        /**
         * Netty 4.2.21 takes a socket out of epoll once it waits for nothing, and cannot put it back: the next write
         * that must wait fails. So such a socket stays in, edge-triggered, where it reports nothing twice.
         */
        @Override
        public long submit(IoOps ops) {
            wanted = (EpollIoOps) ops;
            submitted = watched();
            return registration.submit(submitted == 0 ? EpollIoOps.EPOLLET : EpollIoOps.valueOf(submitted));
        }

        private int watched() {
            if (!peerShutDown) {
                return wanted.value();
            }
            // After a failed write Netty goes on waiting for room, which a dead socket always has.
            boolean canWrite = channel.unsafe().outboundBuffer() != null;
            return wanted.value() & (canWrite ? READABLE_OR_WRITABLE : EpollIoOps.EPOLLIN.value());
        }

        @Override
        public FileDescriptor fd() {
            return ((EpollIoHandle) socket).fd();
        }

        @Override
        @SuppressWarnings("TypeParameterUnusedInFormals") // Netty's signature.
        public <T> T attachment() {
            return registration.attachment();
        }

        @Override
        public boolean isValid() {
            return registration.isValid();
        }

        @Override
        public boolean cancel() {
            return registration.cancel();
        }
    }
}
