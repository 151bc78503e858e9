package dev.sluice.transport.internal.io;

import io.netty.channel.ChannelException;
import io.netty.channel.ServerChannel;
import io.netty.channel.epoll.EpollServerSocketChannel;
import io.netty.channel.unix.Socket;
import io.netty.channel.uring.IoUringServerSocketChannel;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.net.InetSocketAddress;

/**
 * A listener's socket, as one process passes it to another.
 *
 * @param configured the address that was asked for, whose port may be 0
 * @param descriptor its number in this process
 */
public record ListeningSocket(String name, InetSocketAddress configured, int descriptor) {
    /** A listener that asks for any port keeps the one that it had under its name. */
    public boolean suits(String listener, InetSocketAddress wanted) {
        if (wanted.getPort() == 0) {
            return configured.equals(wanted) && name.equals(listener);
        }
        int port = new Socket(descriptor).localAddress().getPort();
        return new InetSocketAddress(configured.getAddress(), port).equals(wanted);
    }

    /** The channel then owns the descriptor. */
    public ServerChannel toChannel(IoModel io) {
        return switch (io) {
            case IO_URING -> toIoUringChannel();
            case EPOLL -> new EpollServerSocketChannel(descriptor);
            case NIO -> throw new IllegalArgumentException("NIO cannot use a descriptor");
        };
    }

    /** Netty 4.2.21 has no constructor for this, so a new channel's own socket is exchanged for this one. */
    private ServerChannel toIoUringChannel() {
        IoUringServerSocketChannel channel = new IoUringServerSocketChannel();
        try {
            Constructor<?> wrap = channel.fd().getClass().getDeclaredConstructor(int.class);
            channel.fd().close();
            wrap.setAccessible(true);
            Socket socket = (Socket) wrap.newInstance(descriptor);
            set(channel, "socket", socket);
            set(channel, "local", socket.localAddress());
            set(channel, "active", true);
            return channel;
        } catch (ReflectiveOperationException | IOException e) {
            throw new ChannelException("io_uring cannot take over a socket with this version of Netty", e);
        }
    }

    private static void set(ServerChannel channel, String name, Object value) throws ReflectiveOperationException {
        Field field =
                Class.forName("io.netty.channel.uring.AbstractIoUringChannel").getDeclaredField(name);
        field.setAccessible(true);
        field.set(channel, value);
    }
}
