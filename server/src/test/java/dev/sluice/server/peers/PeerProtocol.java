package dev.sluice.server.peers;

/** What a peer and the gateway speak with each other. Each has a port of its own, so none can fall back to another. */
enum PeerProtocol {
    HTTP1("http"),
    H2C("h2c"),
    HTTPS("https"),
    H2("https");

    private final String scheme;

    PeerProtocol(String scheme) {
        this.scheme = scheme;
    }

    String url(int port) {
        return scheme + "://127.0.0.1:" + port;
    }

    boolean isHttp2() {
        return this == H2C || this == H2;
    }
}
