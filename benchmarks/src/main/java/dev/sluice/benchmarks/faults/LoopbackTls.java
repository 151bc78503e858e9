package dev.sluice.benchmarks.faults;

import io.netty.handler.ssl.ApplicationProtocolConfig;
import io.netty.handler.ssl.JdkSslContext;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslContextBuilder;
import io.netty.handler.ssl.SslProvider;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLException;

/** One self-signed certificate, which the gateway and the upstreams show and everyone trusts. The file has its key too. */
record LoopbackTls(File pem) {
    private static final String PASSWORD = "secret";

    static LoopbackTls generate(Rig rig) throws IOException, InterruptedException {
        Path store = rig.file("loopback.p12");
        List<String> command = new ArrayList<>(List.of(Rig.jdkTool("keytool"), "-keystore", store.toString()));
        command.addAll(List.of("-genkeypair", "-alias", "own", "-keyalg", "EC", "-storepass", PASSWORD));
        command.addAll(List.of("-dname", "CN=loopback", "-ext", "san=ip:" + Rig.HOST));
        rig.run("keytool", command.toArray(String[]::new));
        try {
            KeyStore keys = KeyStore.getInstance(store.toFile(), PASSWORD.toCharArray());
            String text = block("CERTIFICATE", keys.getCertificate("own").getEncoded())
                    + block(
                            "PRIVATE KEY",
                            keys.getKey("own", PASSWORD.toCharArray()).getEncoded());
            return new LoopbackTls(
                    Files.writeString(rig.file("loopback.pem"), text).toFile());
        } catch (GeneralSecurityException e) {
            throw new IOException("Cannot read " + store, e);
        }
    }

    private static String block(String label, byte[] der) {
        return "-----BEGIN %1$s-----\n%2$s\n-----END %1$s-----\n"
                .formatted(label, Base64.getMimeEncoder().encodeToString(der));
    }

    /** The protocol is the only one that it offers by ALPN. */
    SslContext server(String protocol) throws SSLException {
        return offering(protocol, SslContextBuilder.forServer(pem, pem));
    }

    SslContext client(String protocol) throws SSLException {
        return offering(protocol, SslContextBuilder.forClient().trustManager(pem));
    }

    SSLContext jdkClient() throws SSLException {
        SslContextBuilder builder = SslContextBuilder.forClient().trustManager(pem);
        return ((JdkSslContext) builder.sslProvider(SslProvider.JDK).build()).context();
    }

    private static SslContext offering(String protocol, SslContextBuilder builder) throws SSLException {
        return builder.applicationProtocolConfig(new ApplicationProtocolConfig(
                        ApplicationProtocolConfig.Protocol.ALPN,
                        ApplicationProtocolConfig.SelectorFailureBehavior.NO_ADVERTISE,
                        ApplicationProtocolConfig.SelectedListenerFailureBehavior.ACCEPT,
                        protocol))
                .build();
    }
}
