package dev.sluice.transport.internal;

import dev.sluice.transport.internal.io.IoModel;
import dev.sluice.transport.internal.io.ListeningSocket;
import io.netty.bootstrap.ServerBootstrap;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFactory;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelOption;
import io.netty.channel.ServerChannel;
import io.netty.channel.unix.FileDescriptor;
import io.netty.channel.unix.UnixChannel;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Gets each listener its socket: a new one, or one that the process which is being replaced has passed on. */
public final class ServerSockets {
    private static final Logger LOG = LoggerFactory.getLogger(ServerSockets.class);

    private record Opened(String name, InetSocketAddress configured, Channel channel) {}

    private final EventLoops loops;
    private final List<Opened> opened = new ArrayList<>();
    private final List<ListeningSocket> inherited = new ArrayList<>();
    private boolean accepting = true;

    ServerSockets(EventLoops loops) {
        this.loops = loops;
    }

    /** Takes charge of the socket. Listeners that open from now on accept nothing until {@link #startAccepting}. */
    public synchronized void inherit(ListeningSocket socket) {
        inherited.add(socket);
        accepting = false;
    }

    synchronized Channel open(String name, InetSocketAddress address, ServerBootstrap bootstrap) throws IOException {
        IoModel io = loops.io();
        bootstrap.group(loops.group()).option(ChannelOption.AUTO_READ, accepting);
        ListeningSocket passed = inherited.stream()
                .filter(socket -> socket.suits(name, address))
                .findFirst()
                .orElse(null);
        ChannelFuture done;
        if (passed == null) {
            done = bootstrap
                    .channelFactory(io.serverChannels())
                    .option(ChannelOption.SO_REUSEADDR, true)
                    .bind(address);
        } else {
            inherited.remove(passed);
            ChannelFactory<ServerChannel> existing = () -> passed.toChannel(io);
            done = bootstrap.channelFactory(existing).register();
        }
        loops.await(done);
        if (!done.isDone()) {
            throw new IOException("an event loop died during the start");
        }
        if (!done.isSuccess()) {
            // The native transports put the system call and its error number first.
            String reason = Objects.requireNonNullElse(done.cause().getMessage(), "the host is unknown")
                    .replaceFirst("^bind\\(\\.\\.\\) failed[^:]*: ", "");
            throw new IOException(
                    "cannot listen on " + address.getHostString() + ":" + address.getPort() + ": " + reason,
                    done.cause());
        }
        opened.add(new Opened(name, address, done.channel()));
        return done.channel();
    }

    public synchronized void startAccepting() {
        accepting = true;
        closeUnused();
        opened.forEach(listener -> listener.channel().config().setAutoRead(true));
    }

    /** Closes the inherited sockets that no listener has asked for. */
    synchronized void closeUnused() {
        for (ListeningSocket unused : inherited) {
            try {
                new FileDescriptor(unused.descriptor()).close();
            } catch (IOException e) {
                LOG.warn("Cannot close the socket of the listener {}: {}", unused.name(), e.getMessage());
            }
        }
        inherited.clear();
    }

    /** The sockets in use, whose descriptors are valid until the listeners close. NIO has none to show. */
    public synchronized List<ListeningSocket> inUse() {
        return opened.stream()
                .map(listener -> new ListeningSocket(
                        listener.name(),
                        listener.configured(),
                        ((UnixChannel) listener.channel()).fd().intValue()))
                .toList();
    }
}
