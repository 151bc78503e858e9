import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import org.eclipse.jetty.alpn.server.ALPNServerConnectionFactory;
import org.eclipse.jetty.client.HttpClient;
import org.eclipse.jetty.client.MultiplexConnectionPool;
import org.eclipse.jetty.client.transport.HttpClientTransportOverHTTP;
import org.eclipse.jetty.http.HttpURI;
import org.eclipse.jetty.http2.HTTP2Connection;
import org.eclipse.jetty.http2.client.HTTP2Client;
import org.eclipse.jetty.http2.client.transport.HttpClientTransportOverHTTP2;
import org.eclipse.jetty.http2.server.HTTP2CServerConnectionFactory;
import org.eclipse.jetty.http2.server.HTTP2ServerConnectionFactory;
import org.eclipse.jetty.io.ClientConnector;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.proxy.ProxyHandler;
import org.eclipse.jetty.server.ConnectionFactory;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.server.Server;
import org.eclipse.jetty.server.ServerConnector;
import org.eclipse.jetty.server.SslConnectionFactory;
import org.eclipse.jetty.util.Callback;
import org.eclipse.jetty.util.ssl.SslContextFactory;

/** Jetty as a server and as a client of the gateway. PeerProcess describes the environment and the lines on stdin. */
public class JettyPeer extends Handler.Abstract {
    private static final long PATIENCE_MILLIS = 600_000;
    private static final Map<Connection, Integer> USES = new ConcurrentHashMap<>();

    private static volatile String generation = "";
    private static volatile int maxRequests = Integer.MAX_VALUE;

    public static void main(String[] arguments) throws Exception {
        SslContextFactory.Server tls = new SslContextFactory.Server();
        tls.setKeyStorePath("server.p12");
        tls.setKeyStorePassword("secret");
        Server server = new Server();
        listen(server, "SERVE_HTTP1", new HttpConnectionFactory());
        listen(server, "SERVE_H2C", new HTTP2CServerConnectionFactory());
        listen(server, "SERVE_HTTPS", new SslConnectionFactory(tls, "http/1.1"), new HttpConnectionFactory());
        listen(
                server,
                "SERVE_H2",
                new SslConnectionFactory(tls, "alpn"),
                new ALPNServerConnectionFactory("h2"),
                new HTTP2ServerConnectionFactory());
        server.setHandler(new JettyPeer());
        HttpClient[] clients = {
            forward("FORWARD_HTTP1", "http", "GATEWAY", false),
            forward("FORWARD_H2C", "http", "GATEWAY", true),
            forward("FORWARD_HTTPS", "https", "GATEWAY_TLS", false),
            forward("FORWARD_H2", "https", "GATEWAY_TLS", true)
        };
        server.start();

        BufferedReader input = new BufferedReader(new InputStreamReader(System.in));
        for (String line = input.readLine(); line != null; line = input.readLine()) {
            maxRequests = Integer.parseInt(line.split(" ")[1]);
            tls.reload(unchanged -> {});
            USES.keySet().forEach(JettyPeer::retire);
            for (HttpClient client : clients) {
                client.getDestinations().forEach(destination ->
                        ((MultiplexConnectionPool) destination.getConnectionPool()).setMaxUsage(maxRequests));
            }
            generation = line.split(" ")[0];
        }
        System.exit(0);
    }

    @Override
    public boolean handle(Request request, Response response, Callback done) throws Exception {
        Connection connection = request.getConnectionMetaData().getConnection();
        if (USES.merge(connection, 1, Integer::sum) >= maxRequests) {
            response.getHeaders().put("Connection", "close");
            retire(connection);
        }
        response.getHeaders().put("X-Peer", System.getenv("NAME"));
        String path = request.getHttpURI().getPath();
        if (path.startsWith("/files/")) {
            response.write(true, ByteBuffer.wrap(Files.readAllBytes(Path.of("." + path))), done);
        } else if (path.equals("/echo")) {
            response.write(true, Content.Source.asByteBuffer(request), done);
        } else {
            Content.Sink.write(response, true, generation, done);
        }
        return true;
    }

    /** An HTTP/2 connection gets a GOAWAY now, and an HTTP/1.1 connection closes after its next response. */
    private static void retire(Connection connection) {
        if (connection instanceof HTTP2Connection http2) {
            USES.remove(connection);
            http2.getSession().shutdown();
        } else {
            USES.put(connection, maxRequests);
        }
    }

    private static HttpClient forward(String port, String scheme, String gatewayPort, boolean http2) throws Exception {
        SslContextFactory.Client tls = new SslContextFactory.Client();
        tls.setTrustStorePath("server.p12");
        tls.setTrustStorePassword("secret");
        ClientConnector connector = new ClientConnector();
        connector.setSslContextFactory(tls);
        HttpClient client = new HttpClient(
                http2
                        ? new HttpClientTransportOverHTTP2(new HTTP2Client(connector))
                        : new HttpClientTransportOverHTTP(connector));
        client.setIdleTimeout(PATIENCE_MILLIS);
        client.getHttpClientTransport().setConnectionPoolFactory(destination -> {
            MultiplexConnectionPool pool = new MultiplexConnectionPool(destination, 64, 1);
            pool.setMaxUsage(maxRequests);
            return pool;
        });
        ProxyHandler proxy = new ProxyHandler.Reverse(request -> HttpURI.build(request.getHttpURI())
                .scheme(scheme)
                .host("127.0.0.1")
                .port(Integer.parseInt(System.getenv(gatewayPort)))) {
            /** The test's Host would contradict the authority, which HTTP/2 forbids. */
            @Override
            protected void copyRequestHeaders(Request from, org.eclipse.jetty.client.Request to) {
                super.copyRequestHeaders(from, to);
                to.headers(headers -> headers.remove("Host"));
            }
        };
        proxy.setHttpClient(client);
        proxy.setViaHost("jetty");
        Server server = new Server();
        listen(server, port, new HttpConnectionFactory());
        server.setHandler(proxy);
        server.start();
        return client;
    }

    private static void listen(Server server, String port, ConnectionFactory... protocols) {
        ServerConnector connector = new ServerConnector(server, protocols);
        connector.setHost("127.0.0.1");
        connector.setPort(Integer.parseInt(System.getenv(port)));
        connector.setIdleTimeout(PATIENCE_MILLIS);
        server.addConnector(connector);
    }
}
