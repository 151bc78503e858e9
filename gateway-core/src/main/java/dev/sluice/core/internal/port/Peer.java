package dev.sluice.core.internal.port;

import dev.sluice.core.internal.upstream.Logins;
import java.net.InetAddress;
import org.jspecify.annotations.Nullable;

/**
 * The other end of a client's connection.
 *
 * @param ip the address as text
 * @param listener the name of the listener that accepted it
 * @param tls null on a plain connection
 * @param logins those that the connection holds at upstreams
 */
public record Peer(
        InetAddress address,
        String ip,
        String listener,
        int listenerPort,
        @Nullable Handshake tls,
        Logins logins) {
    public Peer(InetAddress address, String ip, String listener, int listenerPort, @Nullable Handshake tls) {
        this(address, ip, listener, listenerPort, tls, new Logins());
    }

    public boolean secure() {
        return tls != null;
    }
}
