package dev.sluice.transport.internal.pool;

import static org.assertj.core.api.Assertions.assertThat;

import com.sun.net.httpserver.HttpServer;
import dev.sluice.core.internal.call.HttpCalls;
import dev.sluice.core.internal.upstream.TargetUrl;
import dev.sluice.testing.ManualTime;
import dev.sluice.transport.internal.Transport;
import dev.sluice.transport.internal.io.IoModel;
import dev.sluice.transport.internal.tls.TlsLibrary;
import io.netty.channel.EventLoopGroup;
import io.netty.resolver.dns.SingletonDnsServerAddressStreamProvider;
import java.io.IOException;
import java.net.DatagramPacket;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.Stream;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class NameResolutionTest {
    private static final InetAddress LOOPBACK = InetAddress.getLoopbackAddress();

    private final ManualTime time = new ManualTime();
    private final HttpCalls http = new HttpCalls(time);
    private final AtomicInteger addressQueries = new AtomicInteger();
    private final Transport transport = new Transport(IoModel.best(), 1, time);
    private final EventLoopGroup loops = transport.loops();
    private volatile List<Integer> lastOctets = List.of(1);
    private volatile int ttl = 300;
    private DatagramSocket dns;
    private HttpServer server;

    @BeforeEach
    void start() throws IOException {
        dns = new DatagramSocket(0, LOOPBACK);
        new Thread(this::answerQueries).start();
        server = HttpServer.create(new InetSocketAddress(LOOPBACK, 0), 0);
        server.createContext("/", exchange -> {
            if (exchange.getRequestURI().getPath().equals("/close")) {
                exchange.getResponseHeaders().set("Connection", "close");
            }
            exchange.sendResponseHeaders(204, -1);
            exchange.close();
        });
        server.start();
        http.attach(
                new PooledConnector(
                        loops,
                        transport.io(),
                        TlsLibrary.JDK,
                        time,
                        builder -> builder.nameServerProvider(new SingletonDnsServerAddressStreamProvider(
                                (InetSocketAddress) dns.getLocalSocketAddress()))),
                loops::next);
    }

    @AfterEach
    void stop() {
        transport.close();
        server.stop(0);
        dns.close();
    }

    /** Answers each A query with loopback addresses, and any other with nothing. */
    private void answerQueries() {
        try {
            while (true) {
                DatagramPacket query = new DatagramPacket(new byte[512], 512);
                dns.receive(query);
                int end = 12;
                while (query.getData()[end] != 0) {
                    end += query.getData()[end] + 1;
                }
                boolean wantsAddress = query.getData()[end + 2] == 1;
                List<Integer> octets = wantsAddress ? lastOctets : List.of();
                addressQueries.addAndGet(wantsAddress ? 1 : 0);
                ByteBuffer reply = ByteBuffer.allocate(512).put(query.getData(), 0, end + 5);
                reply.putShort(2, (short) 0x8180)
                        .putShort(6, (short) octets.size())
                        .putShort(10, (short) 0);
                octets.forEach(octet -> reply.putShort((short) 0xc00c)
                        .putInt(0x00010001)
                        .putInt(ttl)
                        .putShort((short) 4)
                        .putInt(0x7f000000 | octet));
                dns.send(new DatagramPacket(reply.array(), reply.position(), query.getSocketAddress()));
            }
        } catch (IOException closed) {
            // The test is over.
        }
    }

    private String call(String host, boolean keepAlive) {

        TargetUrl url =
                TargetUrl.parse("http://" + host + ":" + server.getAddress().getPort() + (keepAlive ? "/" : "/close"));
        return http.send(HttpCalls.Call.get(url, Duration.ofDays(1)))
                .handle((reply, thrown) -> thrown == null ? "" + reply.status() : thrown.getMessage())
                .join();
    }

    @Test
    void theHostsFileComesFirst() {
        assertThat(call("localhost", false)).isEqualTo("204");
        assertThat(addressQueries).hasValue(0);
    }

    @Test
    void anAnswerIsKeptForItsTtl() {
        assertThat(List.of(call("backend.test", false), call("backend.test", false)))
                .containsOnly("204");
        assertThat(addressQueries).hasValue(1);
    }

    @Test
    void everyAddressOfANameIsTried() {
        lastOctets = List.of(2, 1, 3);

        assertThat(Stream.generate(() -> call("backend.test", false)).limit(3)).containsOnly("204");
    }

    @Test
    void aPooledConnectionIsGivenUpWhenTheNameMoves() {
        ttl = 0;
        assertThat(call("backend.test", true)).isEqualTo("204");

        lastOctets = List.of(2);

        Awaitility.await().pollInterval(Duration.ofMillis(5)).until(() -> {
            time.advance(Duration.ofSeconds(1));
            return call("backend.test", true).contains("cannot connect");
        });
    }

    @Test
    void aNameWithoutAddressesIsAFailureToConnect() {
        lastOctets = List.of();

        assertThat(call("nowhere.test", false)).contains("cannot connect", "nowhere.test");
    }
}
