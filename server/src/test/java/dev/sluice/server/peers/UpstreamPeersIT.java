package dev.sluice.server.peers;

import static dev.sluice.server.peers.PeerRig.await;
import static dev.sluice.server.peers.PeerTraffic.overEachProtocol;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedClass;
import org.junit.jupiter.params.provider.EnumSource;

/** Each peer as the gateway's upstream, over each protocol. Unless a test says otherwise, the upstream has its defaults. */
@ParameterizedClass
@EnumSource
class UpstreamPeersIT {
    private static final String IMPATIENT = "timeouts: {connect: 2s, read: 2s}";

    private final PeerRig rig = PeerRig.shared();
    private final PeerProcess peer;

    UpstreamPeersIT(PeerProgram program) throws Exception {
        peer = rig.peer(program);
    }

    @Test
    void bodiesArriveWhole() {
        overEachProtocol(protocol -> rig.routeTo(peer, protocol).transferEverySize());
    }

    @Test
    void cachedFilesArriveWhole() {
        overEachProtocol(protocol -> rig.routeTo(peer, protocol).downloadThroughCache());
    }

    /** HAProxy has no limit on the requests of a connection that it accepts, so for it this is plain traffic. */
    @Test
    void noRequestIsLostWhenItRecyclesConnections() throws Exception {
        PeerTraffic.whileRecycling(peer, protocol -> round(protocol, "POST"));
    }

    /** HTTP/1.1 cannot say whether a request was read before an idle connection closed, so only a PUT may be sent again. */
    @Test
    void noRequestIsLostWhenItReloads() {
        PeerTraffic.whileReloading(peer, protocol -> round(protocol, protocol.isHttp2() ? "POST" : "PUT"));
    }

    private void round(PeerProtocol protocol, String method) {
        PeerRoute route = rig.routeTo(peer, protocol);
        route.echo(method, 1000);
        route.download(100 * 1024);
        // A PUT is sent again only if it fits the replay buffer.
        route.echo(method, method.equals("PUT") ? 60_000 : 300_000);
    }

    @Test
    void aBackupServesWhileItIsFrozen() throws Exception {
        Map<PeerProtocol, PeerRoute> routes = new ConcurrentHashMap<>();
        overEachProtocol(protocol -> {
            String upstream = "targets: ['%s', {url: '%s', backup: true}], retry: {count: 5, when: [timeout]}, %s"
                    .formatted(
                            protocol.url(peer.serverPort(protocol)),
                            protocol.url(rig.origin.serverPort(protocol)),
                            IMPATIENT);
            routes.put(protocol, rig.writeApi(peer.apiId(protocol) + "-backed", upstream, ""));
            awaitRecovery(routes.get(protocol));
        });
        peer.freeze();
        try {
            overEachProtocol(
                    protocol -> assertThat(routes.get(protocol).download(1000).header("X-Peer"))
                            .isEqualTo(rig.origin.name));
        } finally {
            peer.thaw();
        }
        overEachProtocol(protocol -> awaitRecovery(routes.get(protocol)));
    }

    @Test
    void aConnectionThatWentSilentIsGivenUp() {
        overEachProtocol(protocol -> {
            try (SilencingRelay relay = new SilencingRelay(peer.serverPort(protocol), 0)) {
                PeerRoute route = apiThrough(relay, protocol, "silent", IMPATIENT);
                awaitRecovery(route);
                relay.silenceOpenConnections();
                awaitRecovery(route);
            }
        });
    }

    @Test
    void aHealthCheckThatMetSilenceHoldsNothingUp() {
        overEachProtocol(protocol -> {
            try (SilencingRelay relay = new SilencingRelay(peer.serverPort(protocol), 1)) {
                PeerRoute route = apiThrough(
                        relay, protocol, "checked", IMPATIENT + ", healthCheck: {path: /files/1, every: 1s}");
                await("the first check").until(() -> relay.accepted() > 0);
                awaitRecovery(route);
            }
        });
    }

    private PeerRoute apiThrough(SilencingRelay relay, PeerProtocol protocol, String name, String options)
            throws Exception {
        String upstream = "targets: ['" + protocol.url(relay.port()) + "'], " + options;
        return rig.writeApi(peer.apiId(protocol) + "-" + name, upstream, "");
    }

    /** Calls in a row reach every event loop, each of which has its own connections. */
    private void awaitRecovery(PeerRoute route) {
        int calls = 4 * Runtime.getRuntime().availableProcessors();
        await(route + " is served by the peer")
                .until(() -> IntStream.range(0, calls)
                        .allMatch(
                                call -> peer.name.equals(route.get("files/1000").header("X-Peer"))));
    }
}
