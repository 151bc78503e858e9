package dev.sluice.server.peers;

import java.io.IOException;
import java.io.InputStream;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;

/** Stands before a port as a firewall that forgets connections: their bytes vanish, and neither end is told. */
final class SilencingRelay implements AutoCloseable {
    private final ServerSocket listener = new ServerSocket(0, 50, InetAddress.getLoopbackAddress());
    private final List<Socket> sockets = new CopyOnWriteArrayList<>();
    private final AtomicInteger accepted = new AtomicInteger();

    /** Connections are numbered from 1, and those up to this one are silent. */
    private volatile int lastSilent;

    SilencingRelay(int target, int silentFromTheStart) throws IOException {
        lastSilent = silentFromTheStart;
        new Thread(() -> accept(target)).start();
    }

    int port() {
        return listener.getLocalPort();
    }

    int accepted() {
        return accepted.get();
    }

    void silenceOpenConnections() {
        lastSilent = accepted.get();
    }

    private void accept(int target) {
        try {
            while (true) {
                Socket near = keep(listener.accept());
                Socket far = keep(new Socket(InetAddress.getLoopbackAddress(), target));
                int number = accepted.incrementAndGet();
                new Thread(() -> copy(near, far, number)).start();
                new Thread(() -> copy(far, near, number)).start();
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private Socket keep(Socket socket) throws IOException {
        sockets.add(socket);
        socket.setTcpNoDelay(true);
        return socket;
    }

    private void copy(Socket from, Socket to, int number) {
        byte[] buffer = new byte[16 * 1024];
        try {
            InputStream in = from.getInputStream();
            for (int count = in.read(buffer); count >= 0; count = in.read(buffer)) {
                if (number > lastSilent) {
                    to.getOutputStream().write(buffer, 0, count);
                }
            }
            if (number > lastSilent) {
                to.shutdownOutput();
            }
        } catch (IOException closed) {
            // One end has left, or the test is over.
        }
    }

    @Override
    public void close() throws IOException {
        listener.close();
        for (Socket socket : sockets) {
            socket.close();
        }
    }
}
