package dev.sluice.transport.internal.io;

import io.netty.channel.unix.DomainSocketAddress;
import io.netty.channel.unix.Socket;
import java.io.Closeable;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A Unix socket at which another process leaves copies of its descriptors, which the JDK's sockets cannot carry. Nothing
 * here waits: the sender says by other means when they have been sent. It needs the io_uring or epoll library.
 */
public final class DescriptorInbox implements Closeable {
    private static final int ADDRESS_BYTES = 128;

    private final Socket listener = Socket.newSocketDomain();
    private @Nullable Socket sender;

    public void bind(Path path) throws IOException {
        listener.bind(new DomainSocketAddress(path.toString()));
        listener.listen(1);
    }

    public static void send(Path inbox, List<Integer> descriptors) throws IOException {
        Socket socket = Socket.newSocketDomain();
        try {
            if (!socket.connect(new DomainSocketAddress(inbox.toString()))) {
                throw new IOException(inbox + " takes no connection");
            }
            for (int descriptor : descriptors) {
                if (socket.sendFd(descriptor) < 0) {
                    throw new IOException(inbox + " has no room for " + descriptors.size() + " sockets");
                }
            }
        } finally {
            socket.close();
        }
    }

    /** Returns the next descriptor, which the caller must close. */
    public int take() throws IOException {
        if (sender == null) {
            int accepted = listener.accept(new byte[ADDRESS_BYTES]);
            if (accepted < 0) {
                throw new IOException("no socket has arrived");
            }
            sender = new Socket(accepted);
        }
        int descriptor = sender.recvFd();
        if (descriptor <= 0) {
            throw new IOException("too few sockets have arrived");
        }
        return descriptor;
    }

    @Override
    public void close() throws IOException {
        listener.close();
        if (sender != null) {
            sender.close();
        }
    }
}
